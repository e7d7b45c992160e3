/* What the drive sees: current, voltage, losses and efficiency. */
#include "metrics/groups.h"

#include "base/number.h"

static double field_loss(const design *d, const machine *m) {
    const double current = design_get(d, P_FIELD_CURRENT);
    return machine_has_field_winding(m)
               ? circuit_resistance(d, m, machine_phases(m)) * current * current
               : 0;
}

flx_status phase_current(const design *d, const machine *m, double *rms, error *err) {
    *rms = m->coils.winding && design_has(d, P_CURRENT) ? d->value[P_CURRENT] : 0;
    if (m->coils.winding && design_has(d, P_CURRENT_DENSITY)) {
        *rms = d->value[P_CURRENT_DENSITY] * 1e6 * m->coils.side_area / m->coils.turns[0];
    } else if (m->coils.winding && design_has(d, P_COPPER_LOSS)) {
        const double left = d->value[P_COPPER_LOSS] - field_loss(d, m);
        if (left < 0) {
            return FAIL_KEY(err, parameters[P_COPPER_LOSS].path,
                            "the field winding alone loses %.4g W; allow more, or lower "
                            "operating_point.field_current_A",
                            field_loss(d, m));
        }
        *rms = sqrt(left / (machine_phases(m) * circuit_resistance(d, m, 0)));
    }
    return FLX_OK;
}

/* From phase A to another, or to the star point for `other` -1. */
static series take_voltage(evaluator *e, const design *d, int other) {
    series voltage = drive_linkage_between(&e->workspace, &e->drive, &e->response, 0, other);
    series_differentiate(&voltage, speed_of(d));
    const phasor current =
        e->drive.alternating[1] - (other < 0 ? 0 : e->drive.alternating[1 + other]);
    const int fundamental = e->drive.periods / voltage.step;
    if (e->drive.periods % voltage.step == 0 && fundamental < voltage.count) {
        series_add(&voltage, fundamental, circuit_resistance(d, &e->machine, 0) * current);
    }
    return voltage;
}

/* The largest within phase A's star: three-phase sets have one each. */
static double line_voltage(evaluator *e, const design *d) {
    const int phases = machine_phases(&e->machine);
    double peak = 0;
    for (int other = 1; other < (phases % 6 == 0 ? 3 : phases); other++) {
        const series voltage = take_voltage(e, d, other);
        const extremes range = series_extremes(&e->workspace, &voltage);
        peak = fmax(peak, fmax(range.high, -range.low));
    }
    return peak;
}

static double efficiency(double shaft, double losses) {
    const double input =
        shaft >= 0 ? shaft + losses : -shaft; /* a generator takes it from the shaft */
    return input > 0 ? 100 * fmax(input - losses, 0) / input : (double)NAN;
}

void measure_power(evaluator *e, const design *d, metric_set wanted) {
    const machine *m = &e->machine;
    double *value = e->value;
    if (!(metric_needs(wanted) & NEEDS_WINDING)) {
        return;
    }
    value[M_CURRENT] = e->current;
    value[M_CURRENT_DENSITY] = e->current * m->coils.turns[0] / (1e6 * m->coils.side_area);
    value[M_CURRENT_ANGLE] = e->drive.angle_deg;
    if (wanted & (METRIC(M_RESISTANCE) | METRIC(M_COPPER_LOSS) | METRIC(M_EFFICIENCY))) {
        value[M_RESISTANCE] = circuit_resistance(d, m, 0);
        value[M_COPPER_LOSS] =
            machine_phases(m) * value[M_RESISTANCE] * e->current * e->current + field_loss(d, m);
    }
    if (wanted & METRIC(M_EFFICIENCY)) {
        value[M_EFFICIENCY] = efficiency(value[M_TORQUE_MEAN] * speed_of(d),
                                         value[M_COPPER_LOSS] + value[M_IRON_LOSS]);
    }
    if (wanted & METRIC(M_LINE_VOLTAGE)) {
        value[M_LINE_VOLTAGE] = line_voltage(e, d);
    }
    if (wanted & METRIC(M_POWER_FACTOR)) {
        const series voltage = take_voltage(e, d, -1);
        const phasor power =
            series_at_order(&voltage, e->drive.periods) * conj(e->drive.alternating[1]);
        value[M_POWER_FACTOR] = power != 0 ? creal(power) / magnitude(power) : (double)NAN;
    }
}
