/* Masses, the outer diameter, and the resistance of the coils. */
#include "metrics/groups.h"

#include "base/number.h"
#include "machine/magnets.h"

/* The area of one radian between two radii. */
static double band(double a, double b) {
    return fabs(a * a - b * b) / 2;
}

static double magnet_area(const machine *m, double width) {
    enum { STEPS = 32 }; /* Simpson's rule over half the magnet */
    double sum = 0;
    for (int i = 0; i <= STEPS; i++) {
        const double radius = magnet_face_radius(m, width, width / 2 * i / STEPS);
        sum += (i == 0 || i == STEPS ? 1 : 2 + 2 * (i % 2)) * band(radius, m->rotor.base_radius);
    }
    return sum * width / (3 * STEPS);
}

static double magnets_area(const machine *m) {
    double area = m->rotor.errors ? 0 : m->rotor.count * magnet_area(m, m->rotor.magnet_width);
    for (int index = 0; m->rotor.errors && index < m->rotor.count; index++) {
        area += magnet_area(m, magnet_place_of(m, index).width);
    }
    return area;
}

static double iron_area(const machine *m) {
    const stator_shape *s = &m->stator;
    const rotor_shape *r = &m->rotor;
    const double removed = s->slot_area + s->opening_width * band(s->bore_radius, s->body_radius) +
                           s->notches * s->notch_width * band(s->bore_radius, s->notch_radius);
    const double ribs = r->type == ROTOR_SURFACE ? 0 : 2 * PI - r->count * r->pocket_width;
    return 2 * PI * band(s->bore_radius, s->bottom_radius + m->direction * s->yoke) -
           s->slots * removed +
           2 * PI * band(r->base_radius, r->base_radius - m->direction * r->yoke) +
           ribs * band(r->base_radius, r->face_radius);
}

/* One coil side with its share of the end turns. Side-by-side layers lie half a slot nearer each
 * other than their slots do. */
static double conductor_length(const design *d, const machine *m, int circuit) {
    if (design_has(d, P_END_TURN)) {
        return m->length + d->value[P_END_TURN] * MILLIMETRE;
    }
    const stator_shape *s = &m->stator;
    const winding *w = m->coils.winding;
    const double nearer = w->layout.layers == 2 && !m->coils.stacked ? s->slot_width / 2 : 0;
    const double span = fmax(w->span[circuit], 1) * 2 * PI / s->slots - nearer;
    return m->length + PI / 2 * span * (s->body_radius + s->bottom_radius) / 2;
}

double circuit_resistance(const design *d, const machine *m, int circuit) {
    const double warming =
        1 + design_get(d, P_RESISTIVITY_RISE) * (design_get(d, P_TEMPERATURE) - 20);
    const double turns = m->coils.turns[circuit];
    return design_get(d, P_RESISTIVITY) * warming * m->coils.winding->sides[circuit] * turns *
           turns * conductor_length(d, m, circuit) / m->coils.side_area;
}

void measure_size(evaluator *e, const design *d, metric_set wanted) {
    const machine *m = &e->machine;
    if (wanted & (METRIC(M_MAGNET_MASS) | METRIC(M_ACTIVE_MASS))) {
        double mass = machine_has_magnets(m)
                          ? design_get(d, P_MAGNET_DENSITY) * m->length * magnets_area(m)
                          : 0;
        e->value[M_MAGNET_MASS] = mass;
        for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
            mass += design_get(d, P_COPPER_DENSITY) * m->coils.winding->sides[circuit] *
                    m->coils.side_area * conductor_length(d, m, circuit);
        }
        e->value[M_ACTIVE_MASS] = mass + design_get(d, P_STEEL_DENSITY) *
                                             design_get(d, P_STACKING) * m->length * iron_area(m);
    }
    const double outermost = m->direction > 0 ? m->stator.bottom_radius + m->stator.yoke
                                              : m->rotor.base_radius + m->rotor.yoke;
    e->value[M_OUTER_DIAMETER] = round(2e9 * outermost / MILLIMETRE) / 1e9;
}
