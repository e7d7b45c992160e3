#include "metrics/snapshot.h"

#include "base/number.h"

#include <string.h>

double snapshot_clearance(const machine *m, double radius) {
    const double u = m->direction * log(radius / m->rotor.face_radius);
    return u > 0 && u < m->gap ? fmin(u, m->gap - u) : 0;
}

/* Point values converge more slowly than integrals do, the more so near an aperture. */
static flx_status choose_resolution(const machine *m, const design *d, double clearance,
                                    resolution *r, double *detail, error *err) {
    const solver_settings settings = solver_settings_of(d);
    const double near = clearance < m->gap / 4 ? 12 : 5;
    if (resolution_choose(m, &settings, (effort){4, near}, r, err) != FLX_OK) {
        TRY(resolution_choose(m, &settings, (effort){0}, r, err));
    }
    const double affordable =
        fmin(MAX_GAP_HARMONICS, 4e6 / (r->opening * (m->stator.notches + 1) + r->pocket));
    *detail = fmax(r->gap, fmin(affordable, fmax(2000, 20 / fmax(clearance, m->gap / 20))));
    if (solver_settings_adapt(&settings)) {
        r->gap = r->magnets = (int)*detail;
    }
    r->gap_near = r->gap;
    return FLX_OK;
}

static flx_status find_linkages(evaluator *e, snapshot *out, error *err) {
    solver *s = &e->solver;
    phasor(*potential)[2] =
        arena_take(&s->w->memory, (size_t)s->stator.class_count * sizeof *potential);
    if (!potential) {
        return FAIL_MEMORY(err);
    }
    solver_potentials(s, &out->excitation, potential);
    for (int circuit = 0; circuit < machine_circuits(&e->machine); circuit++) {
        double sum = 0;
        for (int c = 0; c < s->stator.class_count; c++) {
            phasor ports[2];
            solver_source_ports(s, c, circuit, ports);
            sum += (1 + side_is_paired(&s->stator, c)) *
                   creal(conj(ports[0]) * potential[c][0] + conj(ports[1]) * potential[c][1]);
        }
        out->linkage[circuit] = sum * e->machine.stator.slots * e->machine.length / MU0;
    }
    return FLX_OK;
}

/* A filament that carries current has an infinite potential, and so has every coil in its slot. */
static void drop_filaments(const machine *m, snapshot *shot) {
    const layout *l = &m->coils.winding->layout;
    for (int slot = 0; slot < l->slots; slot++) {
        bool here[MAX_CIRCUITS];
        bool live = false;
        for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
            here[circuit] =
                layout_sign(l, circuit, 0, slot) + layout_sign(l, circuit, 1, slot) != 0;
            live |= here[circuit] && shot->excitation.strength[1 + circuit] != 0;
        }
        for (int circuit = 0; live && circuit < machine_circuits(m); circuit++) {
            shot->linkage[circuit] = here[circuit] ? (double)NAN : shot->linkage[circuit];
        }
    }
}

/* Torque and flux linkage of a skewed stack; the field is that of its middle. */
static flx_status average_slices(evaluator *e, const design *d, double position, snapshot *shot,
                                 error *err) {
    workspace *w = &e->workspace;
    const solver_settings settings = solver_settings_of(d);
    resolution r;
    solver whole;
    response stack;
    TRY(resolution_choose(&e->machine, &settings, (effort){3, 4}, &r, err));
    TRY(solver_prepare(&whole, w, &e->machine, &r, true, err));
    TRY(solver_respond(&whole, e->threads, &stack, err));
    drive steady = {.periods = machine_periods(&e->machine)};
    memcpy(steady.steady, shot->excitation.strength, sizeof steady.steady);
    const double at[LANES] = {position};
    const series torque = drive_torque(w, &steady, &stack, stack.energy);
    series_values(w, &torque, at, 1, &shot->torque);
    for (int circuit = 0; circuit < machine_circuits(&e->machine); circuit++) {
        const series linkage = drive_linkage(w, &steady, &stack, circuit);
        series_values(w, &linkage, at, 1, &shot->linkage[circuit]);
    }
    return w->memory.failed ? FAIL_MEMORY(err) : FLX_OK;
}

flx_status snapshot_take(evaluator *e, const design *d, double position, const double *currents,
                         double clearance, snapshot *out, error *err) {
    const machine *m = &e->machine;
    *out = (snapshot){.excitation.strength = {m->rotor.remanence}};
    memcpy(out->excitation.strength + 1, currents, (size_t)machine_circuits(m) * sizeof *currents);
    resolution r;
    TRY(choose_resolution(m, d, clearance, &r, &out->detail, err));
    arena_reset(&e->workspace.memory);
    TRY(solver_prepare(&e->solver, &e->workspace, m, &r, true, err));
    TRY(solver_move(&e->solver, fmod(position, 2 * PI), err));
    TRY(solver_state(&e->solver, &out->excitation, &out->state, err));
    out->torque = state_torque(&e->solver, &out->state);
    TRY(m->rotor.skew != 0 ? average_slices(e, d, fmod(position, 2 * PI), out, err)
                           : find_linkages(e, out, err));
    if (m->coils.line) {
        drop_filaments(m, out);
    }
    return FLX_OK;
}

flx_status snapshot_sample(evaluator *e, const snapshot *shot, double radius, const double *angle,
                           int count, double *const out[TRACES], error *err) {
    workspace *w = &e->workspace;
    const arena_mark mark = arena_here(&w->memory);
    double *padded = take_vector(w, count);
    const probe circle = probe_take(&e->solver, radius, shot->detail);
    if (!w->memory.failed) {
        memcpy(padded, angle, (size_t)count * sizeof *angle);
        probe_sample(&circle, &shot->excitation, &shot->state, padded, count, out);
    }
    arena_rewind(&w->memory, mark);
    return w->memory.failed ? FAIL_MEMORY(err) : FLX_OK;
}
