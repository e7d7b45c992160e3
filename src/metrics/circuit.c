/* The machine seen from its terminals: no-load flux linkage and EMF, and inductances. */
#include "metrics/groups.h"

#include "base/number.h"

double speed_of(const design *d) {
    return d->value[P_SPEED] * PI / 30;
}

void measure_no_load(evaluator *e, const design *d, metric_set wanted) {
    if (!(wanted & (METRIC(M_FLUX_LINKAGE) | METRIC(M_EMF) | METRIC(M_EMF_THD)))) {
        return;
    }
    const drive idle = drive_without_load(&e->drive);
    const series linkage = drive_linkage(&e->workspace, &idle, &e->response, 0);
    const double fundamental = magnitude(series_at_order(&linkage, idle.periods));
    double harmonics = 0;
    for (int j = 0; j < linkage.count; j++) {
        const double order = series_order(&linkage, j);
        harmonics +=
            order == idle.periods ? 0 : order * order * norm_squared(series_term(&linkage, j));
    }
    e->value[M_FLUX_LINKAGE] = fundamental;
    e->value[M_EMF] = fundamental * idle.periods * speed_of(d);
    e->value[M_EMF_THD] =
        fundamental > 0 ? 100 * sqrt(harmonics) / (idle.periods * fundamental) : (double)NAN;
}

void measure_inductance(evaluator *e, metric_set wanted) {
    const series *energy = e->response.energy;
    if (wanted & METRIC(M_SELF_INDUCTANCE)) {
        e->value[M_SELF_INDUCTANCE] = 2 * creal(series_at_order(&energy[response_pair(1, 1)], 0));
    }
    if (wanted & METRIC(M_MUTUAL_INDUCTANCE)) {
        e->value[M_MUTUAL_INDUCTANCE] = creal(series_at_order(&energy[response_pair(1, 2)], 0));
    }
    if (wanted & (METRIC(M_LD) | METRIC(M_LQ))) {
        e->value[M_LD] = drive_inductance(&e->drive, &e->machine, &e->response, 0);
        e->value[M_LQ] = drive_inductance(&e->drive, &e->machine, &e->response, PI / 2);
    }
}
