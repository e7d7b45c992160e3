/* Two signs of error come free with a solve. The functions on an aperture are nested, so the share
 * of the highest ones in the torque bounds that of those left out. And harmonics decay as e^(-ng),
 * so the last ones kept bound those cut off. The factors were fitted on random machines. */
#include "metrics/convergence.h"

#include "metrics/groups.h"

#define LINKAGE_FACTOR 100.0
#define CUTOFF_FACTOR 1.5

/* The peak-to-peak value of a sinusoid with the same power. */
static double swing(const series *s) {
    double power = 0;
    for (int j = 1; j < s->count; j++) {
        power += norm_squared(series_term(s, j));
    }
    return 2 * sqrt(power);
}

/* The swing of the harmonics past the cutoff, from the envelope of the upper half. */
static double swing_past(const series *s, int cutoff, double gap) {
    const int next = cutoff / s->step + 1;
    const double fall = exp(-2 * s->step * gap); /* in power, from one term to the next */
    double envelope = 0;
    for (int j = (next + 1) / 2; j < next; j++) {
        const double power = j < s->count ? norm_squared(series_term(s, j)) : 0;
        envelope = fall * (power > envelope ? power : envelope);
    }
    return 2 * sqrt(envelope / (1 - fall));
}

/* The tail's share of the no-load flux linkage. It is tiny unless that nearly cancels. */
static double linkage_tail(const evaluator *e) {
    const int pair =
        response_pair(machine_has_magnets(&e->machine) ? 0 : e->response.sources - 1, 1);
    const double whole = magnitude(series_at_order(&e->response.energy[pair], e->drive.periods));
    return whole > 0 ? magnitude(series_at_order(&e->response.tail[pair], e->drive.periods)) / whole
                     : 0;
}

/* The functions left out over those of the tail. Each one further on a slot's mouth matters about
 * e^(4g/w) times less. A narrow mouth has a wide spectrum, and so feels the rotor's finest detail.
 */
static double tail_factor(const evaluator *e) {
    const double tail = resolution_tail(e->solver.resolution.opening);
    const double rest = 1 / expm1(4 * tail * e->machine.gap / e->machine.stator.opening_width);
    const bool narrow = e->machine.stator.opening_width < 2.5 * e->machine.gap;
    return narrow ? 2.5 : fmin(fmax(2.5 * rest, 0.45), 2.5);
}

excess convergence_check(evaluator *e, double tolerance) {
    const double mean = fabs(creal(series_at_order(&e->torque, 0)));
    const double floor = tolerance * fmax(1e-2 * mean, 1e3 * torque_floor(e));
    const drive idle = drive_without_load(&e->drive);
    const bool loaded_tail =
        e->response.sources > 1 && e->response.tail[response_pair(1, 1)].count > 0;
    excess worst = {.apertures = loaded_tail ? LINKAGE_FACTOR * linkage_tail(e) / tolerance : 0};
    const double factor = tail_factor(e);
    double tail_swing = 0;
    for (int loaded = 0; loaded < 2; loaded++) {
        const series *torque = loaded ? &e->torque : &e->cogging;
        const double allowed = fmax(tolerance * swing(torque), floor);
        if (!loaded || loaded_tail) {
            const series tail = drive_torque(&e->workspace, loaded ? &e->drive : &idle,
                                             &e->response, e->response.tail);
            tail_swing = swing(&tail);
        }
        if (allowed > 0) {
            const double past = swing_past(torque, e->response.cutoff, e->machine.gap);
            worst.apertures = fmax(worst.apertures, factor * tail_swing / allowed);
            worst.gap = fmax(worst.gap, CUTOFF_FACTOR * past / allowed);
        }
    }
    return worst;
}
