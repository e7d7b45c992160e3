#include "field/magnet.h"

#include "base/number.h"
#include "field/sector.h"

/* Within a magnet, M_r + i M_θ = e^(-i spin θ). */
static double spin_of(const machine *m) {
    return m->rotor.magnetization == MAGNETIZED_RADIAL ? 0 : 1;
}

/* M_c and M_s are the sum and the difference of ∫ cos((spin ± λ)θ) dθ over half the magnet. */
static split take_shares(workspace *w, const machine *m, double width, const double *rate,
                         int count) {
    const split out = take_split(w, count);
    if (w->memory.failed) {
        return out;
    }
    const double spin = spin_of(m);
    const double half = width / 2;
    const phasor edge = phasor_at(spin * half);
    w->run->turn(rate, half, 0, count, out);
    for (int i = 0; i < count; i++) {
        const double even = cimag(edge) * out.real[i];
        const double odd = creal(edge) * out.imaginary[i];
        const double sum = (even + odd) / (spin + rate[i]);
        const double difference =
            fabs(spin - rate[i]) < 1e-7 ? half : (even - odd) / (spin - rate[i]);
        out.real[i] = sum + difference;
        out.imaginary[i] = sum - difference;
    }
    return out;
}

double *magnet_face_source(workspace *w, const machine *m, double width, const double *rate,
                           int count) {
    const split share = take_shares(w, m, width, rate, count);
    const split depth = sector_depth_integrals(w, rate, count, m->rotor.depth, -m->direction);
    for (int i = 0; !w->memory.failed && i < count; i++) {
        share.real[i] =
            m->rotor.face_radius * (share.real[i] * depth.real[i] -
                                    m->direction * share.imaginary[i] * depth.imaginary[i]);
    }
    return share.real;
}

matrix magnet_inner_source(workspace *w, const machine *m, double width, const double *rate,
                           int count, double y) {
    const split share = take_shares(w, m, width, rate, count);
    const matrix out = take_matrix(w, 3, count);
    const double s = m->direction;
    for (int i = 0; !w->memory.failed && i < count; i++) {
        const green g = sector_green(rate[i], m->rotor.depth, y, -s, 0, m->rotor.depth);
        const double radial = m->rotor.face_radius * rate[i] * share.real[i];
        const double tangential = m->rotor.face_radius * s * share.imaginary[i];
        out.at[i] = radial * g.value + tangential * g.by_source;
        row_of(out, 1)[i] = rate[i] * out.at[i] - radial / rate[i] * exp(-s * y);
        row_of(out, 2)[i] = radial * g.by_point + tangential * (g.both + exp(-s * y));
    }
    return out;
}
