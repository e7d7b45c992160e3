#include "machine/outline_pen.h"

#include "base/number.h"

#include <stdlib.h>
#include <string.h>

static const double SAME = 1e-8; /* in angle, and in radius over radius */

/* Room for one more item in a list that doubles. On failure the list stays as it was. */
static void *grown(pen *p, void *list, int count, size_t size) {
    if (p->failed || (count & (count - 1)) != 0) {
        return list;
    }
    void *larger = realloc(list, (size_t)int_max(2 * count, 1) * size);
    p->failed = !larger;
    return larger ? larger : list;
}

#define APPEND(p, list, count, item)                                                               \
    do {                                                                                           \
        (list) = grown(p, list, count, sizeof *(list));                                            \
        if (!(p)->failed) {                                                                        \
            (list)[(count)++] = (item);                                                            \
        }                                                                                          \
    } while (0)

static phasor place(polar at) {
    return at.radius * phasor_at(at.angle);
}

static polar wrapped(polar at) {
    return (polar){at.radius, at.angle - 2 * PI * floor((at.angle + SAME) / (2 * PI))};
}

static int compare_radii(double a, double b) {
    return fabs(a - b) <= SAME * a ? 0 : (a < b ? -1 : 1);
}

static int compare_marks(const void *first, const void *second) {
    const polar a = ((const pen_mark *)first)->at;
    const polar b = ((const pen_mark *)second)->at;
    const int order = compare_radii(a.radius, b.radius);
    return order || fabs(a.angle - b.angle) <= SAME ? order : (a.angle < b.angle ? -1 : 1);
}

void pen_begin_tracing(pen *p) {
    qsort(p->marks, (size_t)p->mark_count, sizeof *p->marks, compare_marks);
    int kept = 0;
    for (int i = 0; i < p->mark_count; i++) {
        if (kept == 0 || compare_marks(&p->marks[kept - 1], &p->marks[i]) != 0) {
            p->marks[kept++] = p->marks[i];
            const outline_point point = {place(p->marks[i].at), false};
            APPEND(p, p->out->points, p->out->point_count, point);
        }
    }
    p->mark_count = kept;
    p->tracing = true;
}

void pen_free(pen *p) {
    free(p->marks);
    free(p->links);
}

/* The number of the mark at a place; -1 in the first pass, or after a failure. */
static int visit(pen *p, polar at) {
    const pen_mark mark = {wrapped(at), 0, 0, -1};
    if (!p->tracing) {
        APPEND(p, p->marks, p->mark_count, mark);
        return -1;
    }
    int low = 0;
    int high = p->mark_count - 1;
    while (low < high) {
        const int middle = (low + high) / 2;
        if (compare_marks(&p->marks[middle], &mark) < 0) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return p->failed ? -1 : low;
}

static void add_edge(pen *p, outline_edge edge, int link) {
    APPEND(p, p->out->edges, p->out->edge_count, edge);
    APPEND(p, p->links, p->link_count, link);
}

static void add_step(pen *p, int edge, bool reversed) {
    const outline_step step = {edge, reversed};
    APPEND(p, p->out->steps, p->out->step_count, step);
}

void pen_move(pen *p, polar to) {
    visit(p, to);
    p->start = p->here = to;
    p->first_step = p->out->step_count;
}

/* Steps along the edge to a point, making it unless a neighbour has. */
static void join(pen *p, polar to, double sweep, phasor centre, bool wall) {
    const int a = visit(p, p->here);
    const int b = visit(p, to);
    p->here = to;
    if (a == b || p->failed) {
        return;
    }
    outline *o = p->out;
    pen_mark *lower = &p->marks[int_min(a, b)];
    int edge = lower->last_link;
    while (edge >= 0 && o->edges[edge].from + o->edges[edge].to != a + b) {
        edge = p->links[edge];
    }
    if (edge < 0) {
        edge = o->edge_count;
        add_edge(p, (outline_edge){a, b, sweep, centre}, lower->last_link);
        lower->last_link = edge;
    }
    o->points[a].corner |= wall;
    o->points[b].corner |= wall;
    add_step(p, edge, !p->failed && o->edges[edge].from != a);
}

void pen_line(pen *p, polar to) {
    join(p, to, 0, 0, true);
}

void pen_bend(pen *p, polar through, polar to) {
    const phasor from = place(p->here);
    const phasor a = place(through) - from;
    const phasor b = place(to) - from;
    const double cross = cimag(conj(a) * b);
    if (fabs(cross) < 1e-6 * norm_squared(b)) {
        join(p, to, 0, 0, false);
        return;
    }
    const phasor centre = times_i(norm_squared(b) * a - norm_squared(a) * b) / (2 * cross);
    join(p, to, carg((centre - b) * conj(centre)), from + centre, false);
}

/* The mark next to this one on its circle. */
static int neighbour(const pen *p, int mark, int way) {
    const double radius = p->marks[mark].at.radius;
    for (int toward = way, at = mark;; at += toward) {
        const int next = at + toward;
        const bool on = next >= 0 && next < p->mark_count &&
                        compare_radii(radius, p->marks[next].at.radius) == 0;
        if (on == (toward == way)) {
            return on ? next : at;
        }
        if (!on) { /* past the end: go round to the other one */
            toward = -way;
            at -= toward;
        }
    }
}

static void make_arcs(pen *p, int from, int to) {
    outline *o = p->out;
    pen_mark *mark = &p->marks[from];
    const double sweep = p->marks[to].at.angle - mark->at.angle + (to <= from ? 2 * PI : 0);
    mark->first_arc = o->edge_count;
    mark->arcs = int_max((int)ceil(sweep / (PI / 2) - SAME), 1);
    for (int i = 1; i <= mark->arcs; i++) {
        const int end = i == mark->arcs ? to : o->point_count;
        if (i < mark->arcs) {
            const polar at = {mark->at.radius, mark->at.angle + sweep * i / mark->arcs};
            const outline_point point = {place(at), false};
            APPEND(p, o->points, o->point_count, point);
        }
        add_edge(p, (outline_edge){from, end, sweep / mark->arcs, 0}, -1);
        from = end;
    }
}

void pen_turn(pen *p, double angle) {
    const double sweep = angle - p->here.angle;
    int at = visit(p, p->here);
    p->here.angle = angle;
    const int end = visit(p, p->here);
    if (at < 0 || end < 0 || (at == end && fabs(sweep) < PI)) {
        return;
    }
    const bool back = sweep < 0;
    do {
        const int next = neighbour(p, at, back ? -1 : 1);
        const pen_mark *owner = &p->marks[back ? next : at];
        if (owner->arcs == 0) {
            make_arcs(p, back ? next : at, back ? at : next);
        }
        for (int i = 0; i < owner->arcs; i++) {
            add_step(p, owner->first_arc + (back ? owner->arcs - 1 - i : i), back);
        }
        at = next;
    } while (at != end);
}

outline_loop pen_close(pen *p) {
    pen_line(p, p->start);
    return (outline_loop){p->first_step, p->out->step_count - p->first_step};
}

outline_loop pen_circle(pen *p, double radius, double start) {
    pen_move(p, (polar){radius, start});
    pen_turn(p, start + 2 * PI);
    return pen_close(p);
}

outline_loop pen_shore(pen *p, double radius) {
    outline *o = p->out;
    const int first = o->step_count;
    if (!p->tracing || p->failed) {
        return (outline_loop){first, 0};
    }
    int *uses = calloc((size_t)o->edge_count + (size_t)o->point_count, sizeof *uses);
    if (!uses) {
        p->failed = true;
        return (outline_loop){first, 0};
    }
    int *pair = uses + o->edge_count; /* by point: the sum of the numbers of its two such edges */
    for (int i = 0; i < first; i++) {
        uses[o->steps[i].edge]++;
    }
    int edge = -1;
    for (int i = 0; i < o->edge_count; i++) {
        const outline_edge *e = &o->edges[i];
        if (uses[i] == 1) {
            pair[e->from] += i;
            pair[e->to] += i;
            edge = compare_radii(radius, magnitude(o->points[e->from].at)) == 0 ? i : edge;
        }
    }
    for (int at = edge < 0 ? 0 : o->edges[edge].from;
         edge >= 0 && edge < o->edge_count && uses[edge] == 1; edge = pair[at] - edge) {
        const outline_edge *e = &o->edges[edge];
        uses[edge]++;
        add_step(p, edge, e->from != at);
        at = e->from + e->to - at;
    }
    free(uses);
    return (outline_loop){first, o->step_count - first};
}

void pen_region(pen *p, outline_region region) {
    if (p->tracing) {
        APPEND(p, p->out->regions, p->out->region_count, region);
    }
}
