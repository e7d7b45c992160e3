#include "study/problem.h"

#include "base/number.h"

#include <stdlib.h>

void problem_free(problem *p) {
    free(p->name);
    free((void *)p->base.layout);
    free((void *)p->base.errors);
    free((void *)p->base.curve);
    for (int i = 0; i < p->variable_count; i++) {
        free(p->variables[i].values);
    }
    *p = (problem){0};
}

static int count_step(const variable *v) {
    return parameters[v->parameter].flags & EVEN ? 2 : 1;
}

int variable_levels(const variable *v) {
    if (v->count > 0) {
        return v->count;
    }
    if (parameters[v->parameter].kind == KIND_COUNT) {
        return (int)(v->max - v->min) / count_step(v) + 1;
    }
    return v->min == v->max;
}

double variable_level(const variable *v, int level) {
    return v->count > 0 ? v->values[level] : v->min + level * count_step(v);
}

double variable_value(const variable *v, double unit) {
    const int levels = variable_levels(v);
    if (levels > 0) {
        return variable_level(v, int_min((int)(unit * levels), levels - 1));
    }
    return unit >= 1 ? v->max : fmin(v->min + unit * (v->max - v->min), v->max);
}

double variable_unit(const variable *v, double value) {
    const int levels = variable_levels(v);
    if (levels == 0) {
        return isnan(value) ? 0.5 : fmin(fmax((value - v->min) / (v->max - v->min), 0), 1);
    }
    int nearest = isnan(value) ? levels / 2 : 0;
    for (int level = 0; level < levels; level++) {
        const double here = variable_level(v, level);
        if (here == value || fabs(here - value) < fabs(variable_level(v, nearest) - value)) {
            nearest = level;
        }
    }
    return (nearest + 0.5) / levels;
}

design problem_design(const problem *p, const double *values) {
    design d = p->base;
    for (int i = 0; i < p->variable_count; i++) {
        design_set(&d, p->variables[i].parameter, values[i]);
    }
    return d;
}

design problem_start(const problem *p, const channel *warnings) {
    design d = p->base;
    for (const variable *v = p->variables; v < p->variables + p->variable_count; v++) {
        error ignored;
        const bool lacking =
            design_require(&d, parameter_group_begin(v->parameter), &ignored) != FLX_OK;
        if (lacking && !(parameters[v->parameter].flags & DEFAULTED)) {
            design_set(&d, v->parameter, variable_value(v, 0.5));
            channel_say(warnings, "%s is only a variable: taking the middle of its range",
                        parameters[v->parameter].path);
        }
    }
    return d;
}

static int record(int id, metric_set *seen, int *ids, int count) {
    if (*seen & METRIC(id)) {
        return count;
    }
    *seen |= METRIC(id);
    ids[count] = id;
    return count + 1;
}

int problem_recorded(const problem *p, int ids[METRIC_COUNT]) {
    metric_set seen = 0;
    int count = 0;
    for (int i = 0; i < p->objective_count; i++) {
        count = record(p->objectives[i].metric, &seen, ids, count);
    }
    for (int i = 0; i < p->constraint_count; i++) {
        count = record(p->constraints[i].metric, &seen, ids, count);
    }
    for (int i = 0; i < p->output_count; i++) {
        count = record(p->outputs[i], &seen, ids, count);
    }
    for (int id = count > 0 ? METRIC_COUNT : 0; id < METRIC_COUNT; id++) {
        count = record(id, &seen, ids, count);
    }
    return count;
}

metric_set problem_goals(const problem *p) {
    metric_set set = 0;
    for (int i = 0; i < p->objective_count; i++) {
        set |= METRIC(p->objectives[i].metric);
    }
    for (int i = 0; i < p->constraint_count; i++) {
        set |= METRIC(p->constraints[i].metric);
    }
    return set;
}

metric_set problem_outputs(const problem *p) {
    metric_set set = 0;
    for (int i = 0; i < p->output_count; i++) {
        set |= METRIC(p->outputs[i]);
    }
    return set;
}

double constraint_violation(const constraint *c, double value) {
    const double below = (c->min - value) / (c->min == 0 ? 1 : fabs(c->min));
    const double above = (value - c->max) / (c->max == 0 ? 1 : fabs(c->max));
    return fmax(below, above); /* fmax ignores the NaN of an absent limit */
}
