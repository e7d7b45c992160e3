#include "study/grid.h"

#include "base/number.h"

#include <stdlib.h>

static int steps_of(const variable *v) {
    const int levels = variable_levels(v);
    if (levels == 0) {
        return v->steps ? v->steps : DEFAULT_STEPS;
    }
    return v->steps ? int_min(v->steps, levels) : levels;
}

static double value_at(const variable *v, int step, int steps) {
    const int levels = variable_levels(v);
    const double share = steps > 1 ? (double)step / (steps - 1) : 0;
    if (levels > 0) {
        return variable_level(v, (int)round(share * (levels - 1)));
    }
    if (step == 0 || step == steps - 1) {
        return step == 0 ? v->min : v->max;
    }
    char digits[NUMBER_SIZE]; /* 0.225 rather than 0.22499999999999998 */
    double value = (1 - share) * v->min + share * v->max;
    format_text(digits, sizeof digits, "%.14g",
                fabs(value) < 1e-14 * (v->max - v->min) ? 0 : value);
    number_parse(digits, &value);
    return fmin(fmax(value, v->min), v->max);
}

flx_status grid_start(grid *g, const problem *p, int64_t samples, uint64_t seed, error *err) {
    *g = (grid){.problem = p, .size = samples, .sampled = samples > 0};
    if (g->sampled) {
        sampler_start(&g->sampler, p->variable_count, seed);
        return FLX_OK;
    }
    double size = 1;
    for (int i = 0; i < p->variable_count; i++) {
        g->steps[i] = steps_of(&p->variables[i]);
        size *= g->steps[i];
    }
    if (size > MAX_GRID) {
        return FAIL_KEY(err, "variables",
                        "the grid has %.3g designs, over the limit of %.0e; give "
                        "fewer \"steps\", or use --samples N",
                        size, (double)MAX_GRID);
    }
    g->size = (int64_t)size;
    for (int i = 0; i < p->variable_count; i++) {
        g->values[i] = calloc((size_t)g->steps[i], sizeof(double));
        if (!g->values[i]) {
            return FAIL_MEMORY(err);
        }
        for (int step = 0; step < g->steps[i]; step++) {
            g->values[i][step] = value_at(&p->variables[i], step, g->steps[i]);
        }
    }
    return FLX_OK;
}

void grid_free(grid *g) {
    for (int i = 0; i < MAX_VARIABLES; i++) {
        free(g->values[i]);
    }
    *g = (grid){0};
}

void grid_point(const grid *g, int64_t index, double *values) {
    if (g->sampled) {
        sampler_point(&g->sampler, (uint32_t)index, values);
    }
    for (int i = g->problem->variable_count - 1; i >= 0; i--) {
        if (g->sampled) {
            values[i] = variable_value(&g->problem->variables[i], values[i]);
        } else {
            values[i] = g->values[i][index % g->steps[i]];
            index /= g->steps[i];
        }
    }
}
