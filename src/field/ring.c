/* Surface magnets: a smooth ring that is eliminated harmonic by harmonic. The stator then sees an
 * impedance z_n that does not depend on the rotor position, and a potential v_n e^(-inΔ), so the
 * response is a Fourier series in closed form. Each class adds to the co-energy
 *   (L/μ0) Q [ ½ pᴴ Z' p + Re(pᴴ Σ port_row_n v_n e^(-inΔ)) - ½ |Σ row_n v_n e^(-inΔ)|² ]. */
#include "field/solver.h"

#include "base/number.h"
#include "field/magnet.h"

#include <stdlib.h>

typedef struct {
    int driven;       /* the first harmonics of the class are the magnets', `spacing` apart */
    double *transfer; /* [count] share of a potential on the magnets' face that reaches the bore */
    double *yield;    /* [count] the q on the magnets' face that a unit potential there drives */
    double *source;   /* [driven] i times the potential on the magnets' face with q = 0 */
    phasor *pull;     /* [cell size] Σ row_n v_n e^(-inΔ) at the present position */
} ring_class;

typedef struct {
    int spacing;
    ring_class *classes;
} ring;

/* The first n >= -last with n = c (mod slots) that the magnets have, or a value above last. */
static int first_driven(const machine *m, int c, int spacing, int last) {
    const int slots = m->stator.slots;
    for (int n = c; n < c + spacing; n += slots) {
        if (n % m->rotor.count == m->rotor.count / 2) {
            return n - (n + last) / spacing * spacing;
        }
    }
    return last + 1;
}

static void list_orders(solver *s, int c, int spacing, int first, ring_class *own) {
    const resolution *r = &s->resolution;
    const int slots = s->machine->stator.slots;
    side_class *class = &s->stator.classes[c];
    own->driven = first > r->magnets ? 0 : (r->magnets - first) / spacing + 1;
    double *order = class->order = take_vector(s->w, own->driven + 2 * r->gap_near / slots + 1);
    if (!order) {
        return;
    }
    int count = 0;
    for (; count < own->driven; count++) {
        order[count] = first + count * spacing;
    }
    int next_driven = first;
    for (int n = c - (c + r->gap_near) / slots * slots; n <= r->gap_near; n += slots) {
        while (next_driven < n) {
            next_driven += spacing;
        }
        if (n != 0 && (n != next_driven || n > r->magnets)) {
            order[count++] = n;
        }
    }
    class->count = count;
}

/* With t_g = tanh ng and t_h = tanh nh: |n| z_n = (t_g t_h + μr) / (t_h + μr t_g). */
static void eliminate_ring(solver *s, const side_class *class, ring_class *own, double *impedance) {
    const double permeability = s->machine->rotor.permeability;
    double *transfer = own->transfer;
    double *yield = own->yield;
    const double *order = class->order;
    s->w->run->decay(order, s->machine->gap, class->count, transfer);
    s->w->run->decay(order, 2 * s->machine->rotor.depth, class->count, yield);
#pragma omp simd
    for (int j = 0; j < class->count; j++) {
        const double fall = transfer[j];
        const double gap_sinh = 1 - fall * fall;
        const double gap_cosh = 1 + fall * fall;
        const double ring_sinh = 1 - yield[j];
        const double ring_cosh = permeability * (1 + yield[j]);
        const double scale = 1 / (ring_sinh * gap_cosh + ring_cosh * gap_sinh);
        impedance[j] = 2 * fall * fall * (ring_cosh - ring_sinh) * scale;
        transfer[j] = 2 * fall * ring_sinh * scale;
        yield[j] = fabs(order[j]) * gap_sinh * ring_sinh * scale;
    }
}

static void add_source(solver *s, const side_class *class, ring_class *own) {
    const machine *m = s->machine;
    double *rate = take_vector(s->w, own->driven);
    for (int j = 0; rate && j < own->driven; j++) {
        rate[j] = fabs(class->order[j]);
    }
    own->source = magnet_face_source(s->w, m, m->rotor.magnet_width, rate, own->driven);
    const double scale = m->rotor.count / (2 * PI);
    for (int j = 0; !s->w->memory.failed && j < own->driven; j++) {
        own->source[j] *= copysign(scale, class->order[j]);
    }
}

static bool prepare(solver *s) {
    workspace *w = s->w;
    const machine *m = s->machine;
    ring *data = s->model_data = TAKE(&w->memory, ring, 1);
    ring_class *classes = TAKE(&w->memory, ring_class, s->stator.class_count);
    if (w->memory.failed) {
        return false;
    }
    *data = (ring){int_lcm(m->stator.slots, m->rotor.count), classes};
    for (int c = 0; c < s->stator.class_count; c++) {
        const int first = first_driven(m, c, data->spacing, s->resolution.magnets);
        const bool wound = s->armature && m->coils.winding && m->coils.winding->excites[c];
        if (first > s->resolution.magnets && !wound && !s->resolution.every_class) {
            continue;
        }
        const side_class *class = &s->stator.classes[c];
        ring_class *own = &classes[c];
        list_orders(s, c, data->spacing, first, own);
        own->transfer = take_vector(w, class->count);
        own->yield = take_vector(w, class->count);
        own->pull = TAKE(&w->memory, phasor, cell_size(&s->stator.cell));
        double *impedance = take_vector(w, class->count);
        if (w->memory.failed) {
            return false;
        }
        eliminate_ring(s, class, own, impedance);
        add_source(s, class, own);
        if (!side_factor_class(w, &s->resolution, &s->stator, c, impedance)) {
            return false;
        }
    }
    return true;
}

/* Z' p */
static void apply_ports(const solver *s, int c, const phasor ports[2], phasor out[2]) {
    const cell *shape = &s->stator.cell;
    const matrix z = block_of(s->stator.classes[c].factor, shape->top, shape->top);
    out[0] = z.at[0] * ports[0] + (shape->ports == 2 ? z.at[1] * ports[1] : 0);
    out[1] = shape->ports == 2 ? z.at[1] * ports[0] + row_of(z, 1)[1] * ports[1] : 0;
}

static void add_inductances(const solver *s, int c, double scale, response *out) {
    for (int b = 1; b < out->sources; b++) {
        phasor ports[2];
        phasor potential[2];
        solver_source_ports(s, c, b - 1, ports);
        apply_ports(s, c, ports, potential);
        for (int a = 1; a <= b; a++) {
            solver_source_ports(s, c, a - 1, ports);
            const double linked =
                creal(conj(ports[0]) * potential[0] + conj(ports[1]) * potential[1]);
            series_add(&out->energy[response_pair(a, b)], 0, (a == b ? 0.5 : 1) * scale * linked);
        }
    }
}

/* `driven` holds each row times i v_n. */
static void add_linkages(const solver *s, int c, matrix driven, double scale, response *out) {
    const ring *data = s->model_data;
    const cell *shape = &s->stator.cell;
    const int count = data->classes[c].driven;
    const int poles = s->machine->rotor.count;
    const int stride = data->spacing / poles;
    const int first = (int)s->stator.classes[c].order[0];
    const int negative =
        first > 0 ? 0 : int_min(count, (data->spacing - 1 - first) / data->spacing);
    const int lowest = (first - poles / 2) / poles; /* of order -n, the term is -1 - this */
    for (int i = 0; i < (out->sources - 1) * shape->ports; i++) {
        phasor ports[2];
        solver_source_ports(s, c, i / shape->ports, ports);
        const phasor weight = scale * times_i(ports[i % shape->ports]);
        const double *row = row_of(driven, shape->top + i % shape->ports);
        series *linkage = &out->energy[response_pair(0, 1 + i / shape->ports)];
        for (int j = 0; weight != 0 && j < negative; j++) {
            series_add(linkage, -1 - lowest - j * stride, row[j] * conj(weight));
        }
        for (int j = negative; weight != 0 && j < count; j++) {
            series_add(linkage, lowest + j * stride, row[j] * weight);
        }
    }
}

static void add_magnets(solver *s, int c, double scale, response *out) {
    const ring_class *own = &((ring *)s->model_data)->classes[c];
    const cell *shape = &s->stator.cell;
    const arena_mark mark = arena_here(&s->w->memory);
    const matrix driven = take_matrix(s->w, cell_size(shape), own->driven + LANES);
    if (s->w->memory.failed) {
        return;
    }
    for (int k = 0; k < cell_size(shape); k++) {
        const double *row = row_of(s->stator.classes[c].rows, k);
        double *product = row_of(driven, k);
#pragma omp simd
        for (int j = 0; j < own->driven; j++) {
            product[j] = row[j] * own->transfer[j] * own->source[j];
        }
    }
    for (int k = 0; k < shape->top; k++) {
        series *cogging = k < shape->top - resolution_tail(shape->top) ? out->energy : out->tail;
        s->w->run->correlate(row_of(driven, k), row_of(driven, k), own->driven, -scale,
                             cogging->count, cogging->term.real);
    }
    add_linkages(s, c, driven, scale, out);
    arena_rewind(&s->w->memory, mark);
}

static bool respond(solver *s, int threads, response *out) {
    (void)threads; /* there are no positions to share out */
    const machine *m = s->machine;
    const ring *data = s->model_data;
    const int last = out->cutoff = s->resolution.magnets;
    /* The beats of all pairs cost the square of their number, so stop where they have died out. */
    const int highest = (int)fmin(s->resolution.basis == BASIS_COSINE ? 2 * last : last,
                                  data->spacing + 30 / m->gap);
    out->energy[0] = series_take(s->w, 0, data->spacing, highest);
    out->tail[0] = series_take(s->w, 0, data->spacing, highest);
    for (int b = 1; b < out->sources; b++) {
        out->energy[response_pair(0, b)] =
            series_take(s->w, m->rotor.count / 2, m->rotor.count, last);
        for (int a = 1; s->armature && a <= b; a++) {
            out->energy[response_pair(a, b)] = series_take(s->w, 0, m->rotor.count, 0);
        }
    }
    for (int c = 0; !s->w->memory.failed && c < s->stator.class_count; c++) {
        const double scale =
            (1 + side_is_paired(&s->stator, c)) * m->stator.slots * m->length / MU0;
        if (data->classes[c].driven > 0) {
            add_magnets(s, c, scale, out);
        }
        if (s->armature && s->stator.classes[c].factor.at) {
            add_inductances(s, c, scale, out);
        }
    }
    for (int j = 0; !s->w->memory.failed && j < out->tail->count; j++) {
        series_add(out->energy, j, series_term(out->tail, j));
    }
    return true;
}

/* The potential on the magnets' face at the present position, for the driven harmonics. */
static split turned_source(solver *s, int c) {
    const ring_class *own = &((ring *)s->model_data)->classes[c];
    const split turned = take_split(s->w, own->driven);
    if (!s->w->memory.failed) {
        s->w->run->turn(s->stator.classes[c].order, -s->position, -PI / 2, own->driven, turned);
        for (int j = 0; j < own->driven; j++) {
            turned.real[j] *= own->source[j];
            turned.imaginary[j] *= own->source[j];
        }
    }
    return turned;
}

static bool move(solver *s) {
    const arena_mark mark = arena_here(&s->w->memory);
    for (int c = 0; c < s->stator.class_count; c++) {
        const ring_class *own = &((ring *)s->model_data)->classes[c];
        const split source = turned_source(s, c);
        for (int k = 0; own->driven && !s->w->memory.failed && k < cell_size(&s->stator.cell);
             k++) {
            const double *row = row_of(s->stator.classes[c].rows, k);
            own->pull[k] = 0;
            for (int j = 0; j < own->driven; j++) {
                own->pull[k] +=
                    row[j] * own->transfer[j] * phasor_of(source.real[j], source.imaginary[j]);
            }
        }
    }
    arena_rewind(&s->w->memory, mark);
    return true;
}

static void potentials(solver *s, const excitation *e, phasor (*out)[2]) {
    const cell *shape = &s->stator.cell;
    for (int c = 0; c < s->stator.class_count; c++) {
        const ring_class *own = &((ring *)s->model_data)->classes[c];
        out[c][0] = out[c][1] = 0;
        if (own->pull) {
            phasor ports[2];
            solver_ports(s, c, e, ports);
            apply_ports(s, c, ports, out[c]);
            for (int port = 0; port < shape->ports; port++) {
                out[c][port] += e->strength[0] * own->pull[shape->top + port];
            }
        }
    }
}

static void solve(solver *s, const excitation *e, state *out) {
    const cell *shape = &s->stator.cell;
    for (int c = 0; c < s->stator.class_count; c++) {
        const ring_class *own = &((ring *)s->model_data)->classes[c];
        const side_class *class = &s->stator.classes[c];
        if (!own->pull) {
            continue;
        }
        phasor ports[2];
        solver_ports(s, c, e, ports);
        phasor *coordinates = out->stator + c * cell_size(shape);
        for (int k = 0; k < cell_size(shape); k++) {
            coordinates[k] =
                k < shape->top ? -e->strength[0] * own->pull[k] : ports[k - shape->top];
        }
        side_harmonics(s->w, &s->stator, c, coordinates, out->stator_q);
        const split source = turned_source(s, c);
        for (int j = 0; !s->w->memory.failed && j < class->count; j++) {
            const int n = (int)class->order[j];
            const phasor a = j < own->driven ? phasor_of(source.real[j], source.imaginary[j]) : 0;
            out->rotor_q[abs(n)] = own->transfer[j] * out->stator_q[abs(n)] -
                                   e->strength[0] * own->yield[j] * (n < 0 ? conj(a) : a);
        }
    }
}

const rotor_model ring_model = {prepare, respond, move, potentials, solve};
