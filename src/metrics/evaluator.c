#include "metrics/evaluator.h"

#include "metrics/convergence.h"
#include "metrics/groups.h"

enum { MOST_REFINEMENTS = 8 };

void evaluator_start(evaluator *e) {
    *e = (evaluator){.threads = 1};
    workspace_start(&e->workspace);
}

void evaluator_free(evaluator *e) {
    workspace_free(&e->workspace);
    winding_cache_free(&e->windings);
}

static flx_status solve(evaluator *e, const design *d, const resolution *r, metric_set wanted,
                        error *err) {
    workspace *w = &e->workspace;
    arena_reset(&w->memory);
    TRY(solver_prepare(&e->solver, w, &e->machine, r, metric_needs(wanted) & NEEDS_ARMATURE, err));
    TRY(solver_respond(&e->solver, e->threads, &e->response, err));
    e->drive = drive_of(d, &e->machine, &e->response, e->current);
    const drive idle = drive_without_load(&e->drive);
    e->cogging = drive_torque(w, &idle, &e->response, e->response.energy);
    e->torque = drive_torque(w, &e->drive, &e->response, e->response.energy);
    return w->memory.failed ? FAIL_MEMORY(err) : FLX_OK;
}

/* Starts from the rule's counts, and raises them while the solve itself shows them short. */
static flx_status solve_to_tolerance(evaluator *e, const design *d, metric_set wanted, error *err) {
    const solver_settings settings = solver_settings_of(d);
    e->effort = (effort){0};
    for (int round = 0; round <= MOST_REFINEMENTS; round++) {
        resolution r;
        TRY(resolution_choose(&e->machine, &settings, e->effort, &r, err));
        TRY(solve(e, d, &r, wanted, err));
        if (!solver_settings_adapt(&settings)) {
            return FLX_OK;
        }
        const excess over = convergence_check(e, settings.tolerance);
        if (over.gap <= 1 && over.apertures <= 1) {
            return FLX_OK;
        }
        e->effort.gap += over.gap > 1 ? 1 + log(over.gap) : 0;
        e->effort.apertures += over.apertures > 1 ? 1 + log(over.apertures) : 0;
    }
    return FAIL_KEY(err, parameters[P_TOLERANCE].path,
                    "%g cannot be reached for this machine; raise it", settings.tolerance);
}

static flx_status measure(evaluator *e, const design *d, metric_set wanted, error *err) {
    if (metric_needs(wanted) & NEEDS_FIELD) {
        measure_torque(e, wanted);
        measure_no_load(e, d, wanted);
        measure_inductance(e, wanted);
        TRY(measure_loading(e, d, wanted, err));
        TRY(measure_as_built(e, d, wanted, err));
    }
    measure_power(e, d, wanted);
    measure_size(e, d, wanted);
    for (int id = 0; id < METRIC_COUNT; id++) {
        if (!(wanted & METRIC(id))) {
            e->value[id] = (double)NAN;
        } else if (isinf(e->value[id]) || (isnan(e->value[id]) && !metrics[id].void_when)) {
            return FAIL(err, FLX_BAD_INPUT,
                        "%s is not finite for this machine; make its proportions less extreme",
                        metrics[id].name);
        }
    }
    return e->workspace.memory.failed ? FAIL_MEMORY(err) : FLX_OK;
}

static metric_set defined_among(metric_set set, const design *d, const machine *m) {
    for (int id = 0; id < METRIC_COUNT; id++) {
        set &= (set & METRIC(id)) && metric_obstacle(id, d, m) ? ~METRIC(id) : ALL_METRICS;
    }
    return set;
}

flx_status evaluator_run_at(evaluator *e, const design *d, const resolution *r, metric_set wanted,
                            error *err) {
    TRY(phase_current(d, &e->machine, &e->current, err));
    wanted = defined_among(wanted, d, &e->machine);
    TRY(solve(e, d, r, wanted, err));
    return measure(e, d, wanted, err);
}

flx_status evaluator_run(evaluator *e, const design *d, metric_set required, metric_set optional,
                         error *err) {
    arena_reset(&e->workspace.memory);
    TRY(machine_build(d, &e->windings, &e->machine, err));
    TRY(metric_check(required, d, &e->machine, err));
    TRY(phase_current(d, &e->machine, &e->current, err));
    const metric_set wanted = required | defined_among(optional & ~required, d, &e->machine);
    if (metric_needs(wanted) & NEEDS_FIELD) {
        TRY(solve_to_tolerance(e, d, wanted, err));
    }
    TRY(measure(e, d, wanted, err));
    for (int id = 0; id < METRIC_COUNT; id++) {
        if ((required & METRIC(id)) && isnan(e->value[id])) {
            return FAIL_KEY(err, metrics[id].name,
                            "not defined, because %s; change the operating "
                            "point or ask for another metric",
                            metrics[id].void_when);
        }
    }
    return FLX_OK;
}
