#include "metrics/drive.h"

#include "base/number.h"

/* The axes follow the magnets, or the field winding, even when those are switched off. */
static void find_axes(const machine *m, const response *r, drive *dr) {
    const int field = 1 + machine_phases(m);
    const int exciter = machine_has_magnets(m) ? 0 : field;
    const double sign = dr->steady[exciter] < 0 ? -1 : 1;
    for (int a = 1; a < field; a++) {
        const phasor linkage = series_at_order(&r->energy[response_pair(exciter, a)], dr->periods);
        const double size = magnitude(linkage);
        dr->axis[a] = size > 0 ? sign * linkage / size : 0;
    }
}

/* Advancing the currents by γ makes the mean torque Re(once e^(iγ) + twice e^(2iγ)). */
static double best_angle(const drive *dr, const response *r) {
    phasor once = 0;
    phasor twice = 0;
    for (int b = 0; b < r->sources; b++) {
        for (int a = 0; a <= b; a++) {
            const series *pair = &r->energy[response_pair(a, b)];
            once += (dr->steady[a] * dr->alternating[b] + dr->steady[b] * dr->alternating[a]) *
                    conj(times_i(series_at_order(pair, dr->periods)));
            twice += dr->alternating[a] * dr->alternating[b] *
                     conj(times_i(series_at_order(pair, 2 * dr->periods)));
        }
    }
    double angle = 0;
    double best = creal(once + twice);
    for (int step = -9; step <= 9; step++) {
        const phasor z = phasor_at(step * PI / 18);
        const double torque = creal((once + twice * z) * z);
        angle = torque > best ? step * PI / 18 : angle;
        best = fmax(torque, best);
    }
    for (int step = 0; step < 5 && best > 0; step++) { /* Newton's method */
        const phasor z = phasor_at(angle);
        angle -= cimag((once + 2 * twice * z) * z) / creal((once + 4 * twice * z) * z);
    }
    return fabs(angle) < 1e-9 ? 0 : angle;
}

drive drive_of(const design *d, const machine *m, const response *r, double current_rms) {
    drive dr = {.periods = machine_periods(m),
                .angle_deg = design_get(d, P_CURRENT_ANGLE),
                .steady = {m->rotor.remanence}};
    if (machine_has_field_winding(m)) {
        dr.steady[1 + machine_phases(m)] = design_get(d, P_FIELD_CURRENT);
    }
    find_axes(m, r, &dr);
    for (int a = 1; a <= machine_phases(m); a++) {
        dr.alternating[a] = sqrt(2) * current_rms * times_i(dr.axis[a]);
    }
    dr.angle_deg = isinf(dr.angle_deg) ? best_angle(&dr, r) / DEGREE : dr.angle_deg;
    const phasor advance = phasor_at(dr.angle_deg * DEGREE);
    for (int a = 1; a <= machine_phases(m); a++) {
        dr.alternating[a] *= advance;
    }
    return dr;
}

drive drive_without_load(const drive *loaded) {
    drive idle = *loaded;
    for (int a = 0; a < MAX_SOURCES; a++) {
        idle.alternating[a] = 0;
    }
    return idle;
}

excitation drive_at(const drive *dr, double position) {
    excitation e = {0};
    const phasor turn = phasor_at(dr->periods * position);
    for (int a = 0; a < MAX_SOURCES; a++) {
        e.strength[a] = dr->steady[a] + creal(dr->alternating[a] * turn);
    }
    return e;
}

/* A series times Re(factor e^(i shift Δ)), on its way into a sum. */
typedef struct {
    const series *of;
    int shift;
    phasor factor;
} product;

static int add_product(product *list, int count, const series *of, int shift, phasor factor) {
    list[count] = (product){of, shift, factor};
    return count + (factor != 0 && of->count > 0);
}

/* Adds the terms of `from`, or of its derivative, times factor e^(i shift Δ). */
static void add_shifted(series *sum, const series *from, bool derivative, int shift,
                        phasor factor) {
    const int stride = from->step / sum->step;
    int index = (from->first + shift) / sum->step;
    const split in = from->term;
    const split out = sum->term;
    const double step = derivative ? from->step : 0;
    double weight = derivative ? from->first : 1;
    factor = derivative ? times_i(factor) : factor;
    int j = 0;
    for (; j < from->count && index < 0; j++, index += stride, weight += step) {
        series_add(sum, -index, conj(series_term(from, j) * factor * weight));
    }
    for (; j < from->count; j++, index += stride, weight += step) {
        out.real[index] += weight * (in.real[j] * creal(factor) - in.imaginary[j] * cimag(factor));
        out.imaginary[index] +=
            weight * (in.real[j] * cimag(factor) + in.imaginary[j] * creal(factor));
    }
}

static series sum_products(workspace *w, const product *list, int count, bool derivative) {
    int step = 0;
    int last = 0;
    for (int i = 0; i < count; i++) {
        const series *of = list[i].of;
        step = int_gcd(int_gcd(of->first, int_gcd(of->step, step)), list[i].shift);
        last = int_max(last, series_order(of, of->count - 1) + list[i].shift);
    }
    series sum = series_take(w, 0, int_max(step, 1), last);
    if (w->memory.failed) {
        return (series){0, 1, 0, {0}};
    }
    for (const product *p = list; p < list + count; p++) {
        if (p->shift == 0) {
            add_shifted(&sum, p->of, derivative, 0, creal(p->factor));
        } else {
            add_shifted(&sum, p->of, derivative, p->shift, p->factor / 2);
            add_shifted(&sum, p->of, derivative, -p->shift, conj(p->factor) / 2);
        }
    }
    sum.term.imaginary[0] = 0;
    series_compact(&sum);
    return sum;
}

series drive_torque(workspace *w, const drive *dr, const response *r, const series *energy) {
    product list[3 * MAX_SOURCES * (MAX_SOURCES + 1) / 2 + 1];
    int count = 0;
    for (int b = 0; b < r->sources; b++) {
        for (int a = 0; a <= b; a++) {
            const series *pair = &energy[response_pair(a, b)];
            if (pair->count == 0 || series_order(pair, pair->count - 1) == 0) {
                continue; /* constant in Δ */
            }
            const phasor first = dr->alternating[a];
            const phasor second = dr->alternating[b];
            const double steady = dr->steady[a] * dr->steady[b] + creal(first * conj(second)) / 2;
            count = add_product(list, count, pair, 0, steady);
            count = add_product(list, count, pair, dr->periods,
                                dr->steady[a] * second + dr->steady[b] * first);
            count = add_product(list, count, pair, 2 * dr->periods, first * second / 2);
        }
    }
    return sum_products(w, list, count, true);
}

series drive_linkage_between(workspace *w, const drive *dr, const response *r, int circuit,
                             int other) {
    product list[4 * MAX_SOURCES + 1];
    int count = 0;
    for (int i = 0; i < (other < 0 ? 1 : 2) * r->sources; i++) {
        const int a = i % r->sources;
        const int b = 1 + (i < r->sources ? circuit : other);
        const series *pair = &r->energy[response_pair(a, b)];
        const double scale = (a == b ? 2 : 1) * (i < r->sources ? 1 : -1);
        count = add_product(list, count, pair, 0, scale * dr->steady[a]);
        count = add_product(list, count, pair, dr->periods, scale * dr->alternating[a]);
    }
    return sum_products(w, list, count, false);
}

double drive_inductance(const drive *dr, const machine *m, const response *r, double angle) {
    const int phases = machine_phases(m);
    const phasor twice = phasor_at(2 * angle);
    double energy = 0;
    for (int b = 1; b <= phases; b++) {
        for (int a = 1; a <= b; a++) {
            const series *pair = &r->energy[response_pair(a, b)];
            const phasor beat = dr->axis[a] * dr->axis[b] * twice;
            energy += creal(series_at_order(pair, 0)) * creal(dr->axis[a] * conj(dr->axis[b])) / 2 +
                      creal(series_at_order(pair, 2 * dr->periods) * conj(beat)) / 4;
        }
    }
    return 4 * energy / phases;
}
