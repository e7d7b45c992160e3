/* Single steps from points of the archive. They cost one evaluation each, and fill a front far
 * more cheaply than a local solve per point. Parents are drawn where the front is sparse or has
 * lately advanced, and each kind of move is drawn as often as it has lately paid. */
#include "search/batch.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

static const double *point_at(const search *s, int position) {
    return search_row(s, s->batch->archive.points[position].row);
}

/* Gives each point the volume that it stands for: its share of its leaf's box. */
static double weigh_sparseness(const search *s, int node, int first, int count) {
    const tree *t = &s->batch->archive;
    if (count > TREE_LEAF) {
        return weigh_sparseness(s, 2 * node, first, count / 2) +
               weigh_sparseness(s, 2 * node + 1, first + count / 2, count - count / 2);
    }
    double volume = 1;
    for (int axis = 0; axis < s->problem.objectives; axis++) {
        volume *= (t->boxes[node].high[axis] - t->boxes[node].low[axis]) * t->scale[axis];
    }
    const double weight = pow(volume, TUNE(5, 0.5)) / count + 1e-30;
    for (int i = first; i < first + count; i++) {
        s->batch->weights[i] = weight;
    }
    return weight * count;
}

static void prepare_odds(const search *s) {
    double rate[MOVE_COUNT];
    double total = 1e-300;
    for (int move = 0; move < MOVE_COUNT; move++) {
        rate[move] = pow(s->state.reward[move] / (s->state.trials[move] + 1), TUNE(6, 1.5));
        total += rate[move];
    }
    double sum = 0;
    for (int move = 0; move < MOVE_COUNT; move++) {
        sum += rate[move] / total + TUNE(7, 0.05);
        s->batch->odds[move] = sum;
    }
}

void moves_prepare(const search *s) {
    batch *b = s->batch;
    const int count = s->state.count;
    prepare_odds(s);
    if (count == 0) {
        return;
    }
    const double sparseness = weigh_sparseness(s, 1, 0, count);
    double promise = 1e-300;
    memset(b->best, 0, sizeof b->best);
    for (int i = 0; i < count; i++) {
        promise += search_row(s, i)[s->shape.promise];
        for (int axis = 0; axis < s->problem.objectives; axis++) {
            const tree_point *points = b->archive.points;
            b->best[axis] = points[i].at[axis] < points[b->best[axis]].at[axis] ? i : b->best[axis];
        }
    }
    double sum = 0;
    for (int i = 0; i < count; i++) {
        sum += b->weights[i] / sparseness + TUNE(8, 1) * point_at(s, i)[s->shape.promise] / promise;
        b->weights[i] = sum;
    }
}

/* An index, by its share of a running sum. */
static int draw(worker *w, const double *running, int count) {
    const double target = random_unit(&w->random) * running[count - 1];
    int low = 0;
    for (int span = count; span > 1; span -= span / 2) {
        low += running[low + span / 2 - 1] <= target ? span / 2 : 0;
    }
    return low;
}

int moves_pick_parent(worker *w) {
    return draw(w, w->search->batch->weights, w->search->state.count);
}

static double uniform(worker *w, double low, double high) {
    return low + (high - low) * random_unit(&w->random);
}

/* Near enough to a normal deviate, for a step. */
static double bell(worker *w) {
    const uint64_t bits = random_next(&w->random);
    const uint64_t sum =
        (bits & 0xFFFF) + (bits >> 16 & 0xFFFF) + (bits >> 32 & 0xFFFF) + (bits >> 48);
    return ((double)sum / 65535 - 2) * 1.732;
}

static double distance(const search *s, const double *a, const double *b) {
    double sum = 0;
    for (int i = 0; i < s->problem.variables; i++) {
        sum += s->problem.levels[i] && a[i] != b[i] ? 1 : (a[i] - b[i]) * (a[i] - b[i]);
    }
    return sum;
}

/* Another point from a small branch of the tree around this one: of a few, the one most like it. */
static const double *pick_neighbour(worker *w, int position) {
    const search *s = w->search;
    int span = (int)TUNE(9, 8);
    while (random_unit(&w->random) < TUNE(10, 0.4)) {
        span = int_min(2 * span, ARCHIVE_LIMIT);
    }
    int first = 0;
    int count = s->state.count;
    while (count > span) {
        const bool upper = position >= first + count / 2;
        first += upper ? count / 2 : 0;
        count = upper ? count - count / 2 : count / 2;
    }
    const double *parent = point_at(s, position);
    const double *best = parent;
    double least = HUGE_VAL;
    for (int tries = 0; count > 1 && tries < (int)TUNE(11, 2); tries++) {
        const int other = first + random_below(&w->random, count - 1);
        const double *candidate = point_at(s, other + (other >= position));
        const double apart = distance(s, parent, candidate);
        best = apart < least ? candidate : best;
        least = apart < least ? apart : least;
    }
    return best;
}

/* x += factor (a - b), on the continuous variables. */
static void add_difference(const search *s, double *x, double factor, const double *a,
                           const double *b) {
    for (int i = 0; i < s->problem.variables; i++) {
        x[i] += s->problem.levels[i] ? 0 : factor * (a[i] - b[i]);
    }
}

static void nudge(worker *w, double *x, double smallest) {
    const search_problem *p = &w->search->problem;
    const double step = exp(uniform(w, log(smallest), log(TUNE(12, 0.3))));
    const int certain = random_below(&w->random, p->variables);
    const double share = random_unit(&w->random) < 0.5 ? 0 : TUNE(13, 0.5);
    for (int i = 0; i < p->variables; i++) {
        const bool inside = x[i] > 0 && x[i] < 1;
        if (i == certain && p->levels[i]) {
            x[i] += (random_unit(&w->random) < 0.5 ? -1.0 : 1.0) / p->levels[i];
        } else if (i == certain || (!p->levels[i] && inside && random_unit(&w->random) < share)) {
            const double change = step * bell(w);
            x[i] += inside ? change : copysign(change, 0.5 - x[i]);
        }
    }
}

static void apply(worker *w, move_kind move, int position, double *x) {
    const search *s = w->search;
    const int variables = s->problem.variables;
    const double *parent = point_at(s, position);
    const int one = random_below(&w->random, variables);
    const double *other = NULL;
    switch (move) {
    case MOVE_ALONG: /* beyond the parent, the way that the front runs */
        other = random_unit(&w->random) < TUNE(14, 0.5) ? parent : pick_neighbour(w, position);
        add_difference(s, x, uniform(w, TUNE(15, 0.2), TUNE(16, 1.2)), other,
                       pick_neighbour(w, position));
        break;
    case MOVE_BETWEEN:
        add_difference(s, x, uniform(w, 0.25, 0.65), pick_neighbour(w, position), parent);
        add_difference(s, x, uniform(w, 0, TUNE(17, 0.3)), pick_neighbour(w, position), parent);
        break;
    case MOVE_JUMP:
        x[one] = random_unit(&w->random);
        if (random_unit(&w->random) < 0.3) {
            x[random_below(&w->random, variables)] = random_unit(&w->random);
        }
        break;
    case MOVE_CROSS: /* what a distant design has learnt */
        other = random_unit(&w->random) < 0.5 ? point_at(s, moves_pick_parent(w))
                                              : pick_neighbour(w, position);
        for (int i = 0; i < variables; i++) {
            x[i] = i == one || random_unit(&w->random) < TUNE(18, 0.3) ? other[i] : x[i];
        }
        break;
    case MOVE_BOUND: /* many variables end on one */
        x[one] = random_unit(&w->random) < x[one] ? 1 : 0;
        break;
    default:
        nudge(w, x, TUNE(19, 0.003));
    }
}

void moves_try_one(worker *w) {
    const search *s = w->search;
    const bool extreme = s->state.count == 1 || random_unit(&w->random) < TUNE(20, 0.1);
    const int position = extreme ? s->batch->best[random_below(&w->random, s->problem.objectives)]
                                 : moves_pick_parent(w);
    const double *parent = point_at(s, position);
    double x[MAX_DIMENSIONS];
    memcpy(x, parent, (size_t)s->problem.variables * sizeof *x);
    move_kind move = (move_kind)draw(w, s->batch->odds, MOVE_COUNT);
    if (extreme && random_unit(&w->random) < 0.5) {
        nudge(w, x, TUNE(21, 30) / (double)(s->state.evaluations + 1000) / 100);
    } else {
        apply(w, move, position, x);
    }
    bool moved = false;
    for (int i = 0; i < s->problem.variables; i++) {
        moved |= (x[i] > 0 ? (x[i] < 1 ? x[i] : 1) : 0) != parent[i];
    }
    if (!moved) {
        move = MOVE_NUDGE;
        nudge(w, x, TUNE(19, 0.003));
    }
    const double lead = worker_evaluate(w, x);
    if (!extreme || s->state.count == 1) {
        w->task->trials[move]++;
        w->task->reward[move] += TUNE(22, 0) ? lead * sqrt(lead) : lead;
    }
}
