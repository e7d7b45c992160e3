#include "metrics/groups.h"

#include "base/number.h"

double torque_floor(const evaluator *e) {
    const machine *m = &e->machine;
    const double radius = m->stator.bore_radius;
    double field = m->rotor.remanence; /* a bound on the gap's flux density, near enough */
    for (int a = 1; a < e->response.sources; a++) {
        const double current = fabs(e->drive.steady[a]) + magnitude(e->drive.alternating[a]);
        field += MU0 * m->coils.turns[a - 1] * current / (radius * m->gap);
    }
    return 1e-9 * PI * radius * radius * m->length * field * field / MU0;
}

void measure_torque(evaluator *e, metric_set wanted) {
    const double mean = creal(series_at_order(&e->torque, 0));
    e->value[M_TORQUE_MEAN] = mean;
    if (wanted & (METRIC(M_RIPPLE_PP) | METRIC(M_RIPPLE_PCT))) {
        const double ripple = series_peak_to_peak(&e->workspace, &e->torque);
        e->value[M_RIPPLE_PP] = ripple;
        e->value[M_RIPPLE_PCT] =
            fabs(mean) > 1e-3 * torque_floor(e) ? 100 * ripple / fabs(mean) : (double)NAN;
    }
    if (wanted & METRIC(M_COGGING)) {
        e->value[M_COGGING] = series_peak_to_peak(&e->workspace, &e->cogging);
    }
}
