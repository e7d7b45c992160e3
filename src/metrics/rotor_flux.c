#include "metrics/loading.h"

#include "base/number.h"
#include "machine/magnets.h"

/* A magnet's corners are singular, so it is sampled over the middle 80 % of its arc and depth. */
enum { MAGNET_POINTS = 9, YOKE_POINTS = 16 };

rotor_flux rotor_flux_take(evaluator *e, const design *d, metric_set wanted) {
    const rotor_shape *r = &e->machine.rotor;
    const double detail = e->solver.resolution.gap;
    rotor_flux flux = {.wanted = wanted, .stacking = design_get(d, P_STACKING)};
    if (wanted & METRIC(M_ROTOR_YOKE_FLUX)) {
        flux.yoke = probe_take(&e->solver, r->base_radius, detail);
    }
    for (int i = 0; (wanted & METRIC(M_MAGNET_FLUX)) && i < MAGNET_LAYERS; i++) {
        const double share = 0.1 + 0.8 * i / (MAGNET_LAYERS - 1);
        flux.layers[i] = probe_take(
            &e->solver, r->face_radius + share * (r->base_radius - r->face_radius), detail);
    }
    return flux;
}

/* The flux in the yoke is the potential on its surface less the mean of that. */
static double yoke_density(evaluator *e, const rotor_flux *flux, const excitation *at,
                           const state *st) {
    const machine *m = &e->machine;
    const int count = YOKE_POINTS * m->rotor.count;
    const double pitch = 2 * PI / m->rotor.count;
    const double spacing = m->rotor.type == ROTOR_SURFACE
                               ? pitch / YOKE_POINTS
                               : m->rotor.pocket_width / (YOKE_POINTS - 1) * (1 - 1e-9);
    const double first = m->rotor.type == ROTOR_SURFACE ? 0 : -spacing * (YOKE_POINTS - 1) / 2;
    const split at_points = take_split(&e->workspace, count);
    if (e->workspace.memory.failed) {
        return 0;
    }
    for (int i = 0; i < count; i++) {
        const int pole = i / YOKE_POINTS;
        at_points.real[i] = e->solver.position + machine_pocket_offset(m) + pole * pitch + first +
                            i % YOKE_POINTS * spacing;
    }
    probe_sample(&flux->yoke, at, st, at_points.real, count,
                 (double *const[TRACES]){at_points.imaginary});
    double mean = 0;
    double peak = 0;
    for (int i = 0; i < count; i++) {
        mean += at_points.imaginary[i] / count;
    }
    for (int i = 0; i < count; i++) {
        peak = fmax(peak, fabs(at_points.imaginary[i] - mean));
    }
    return peak / (m->rotor.yoke * flux->stacking);
}

static double local_angle(double width, int point) {
    return width * 0.8 * ((double)point / (MAGNET_POINTS - 1) - 0.5);
}

static double lowest_density(evaluator *e, const probe *layer, const excitation *at,
                             const state *st) {
    const machine *m = &e->machine;
    const int count = MAGNET_POINTS * m->rotor.count;
    const matrix rows = take_matrix(&e->workspace, TRACES, count);
    double lowest = HUGE_VAL;
    if (!rows.at) {
        return lowest;
    }
    for (int i = 0; i < count; i++) {
        const magnet_place place = magnet_place_of(m, i / MAGNET_POINTS);
        rows.at[i] =
            e->solver.position + place.centre + local_angle(place.width, i % MAGNET_POINTS);
    }
    probe_sample(layer, at, st, rows.at, count,
                 (double *const[TRACES]){NULL, row_of(rows, ALONG), row_of(rows, ACROSS)});
    for (int i = 0; i < count; i++) {
        const int index = i / MAGNET_POINTS;
        const double width = magnet_place_of(m, index).width;
        const phasor direction =
            magnet_direction_at(m, width, layer->radius, local_angle(width, i % MAGNET_POINTS));
        const double along =
            creal(direction) * row_of(rows, ALONG)[i] + cimag(direction) * row_of(rows, ACROSS)[i];
        lowest = direction == 0 ? lowest : fmin(lowest, index % 2 ? -along : along);
    }
    return lowest;
}

flx_status rotor_flux_add(evaluator *e, const rotor_flux *flux, const excitation *at, error *err) {
    const arena_mark mark = arena_here(&e->workspace.memory);
    double *value = e->value;
    state st;
    TRY(solver_state(&e->solver, at, &st, err));
    if (flux->wanted & METRIC(M_RADIAL_FORCE)) {
        value[M_RADIAL_FORCE] = fmax(value[M_RADIAL_FORCE], state_force(&e->solver, &st));
    }
    if (flux->wanted & METRIC(M_ROTOR_YOKE_FLUX)) {
        value[M_ROTOR_YOKE_FLUX] = fmax(value[M_ROTOR_YOKE_FLUX], yoke_density(e, flux, at, &st));
    }
    for (int i = 0; (flux->wanted & METRIC(M_MAGNET_FLUX)) && i < MAGNET_LAYERS; i++) {
        value[M_MAGNET_FLUX] =
            fmin(value[M_MAGNET_FLUX], lowest_density(e, &flux->layers[i], at, &st));
    }
    arena_rewind(&e->workspace.memory, mark);
    return FLX_OK;
}
