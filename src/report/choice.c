/* Which designs a report suggests, and which it shows in full. */
#include "report/roster.h"

#include "base/number.h"

#include <stdlib.h>

typedef struct {
    int low, high; /* rows; -1 when none has a value */
    double span;
} reach;

static reach reach_of(const roster *r, int column, bool feasible_only) {
    reach found = {-1, -1, 0};
    double low = (double)INFINITY;
    double high = -low;
    for (int i = 0; i < r->count; i++) {
        const roster_row *row = &r->rows[i];
        const double value = row->value[column];
        if (row->error || !isfinite(value) || (feasible_only && !row->feasible)) {
            continue;
        }
        found.low = value < low ? i : found.low;
        found.high = value > high ? i : found.high;
        low = fmin(low, value);
        high = fmax(high, value);
        found.span = high - low;
    }
    return found;
}

static double share(double difference, double span) {
    return span > 0 && isfinite(difference) ? difference / span : 0;
}

/* The feasible design nearest the ideal point, with each objective scaled to its range. */
static int find_compromise(const roster *r) {
    const problem *p = r->shape.problem;
    double ideal[MAX_OBJECTIVES];
    double span[MAX_OBJECTIVES];
    for (int goal = 0; goal < p->objective_count; goal++) {
        const reach range = reach_of(r, roster_column(r, goal), true);
        if (range.low < 0) {
            return -1;
        }
        const int best = p->objectives[goal].maximize ? range.high : range.low;
        ideal[goal] = roster_cost(r, &r->rows[best], goal);
        span[goal] = range.span;
    }
    int nearest = -1;
    double least = (double)INFINITY;
    for (int i = 0; p->objective_count > 0 && i < r->count; i++) {
        double distance = 0;
        for (int goal = 0; goal < p->objective_count; goal++) {
            distance += pow(share(roster_cost(r, &r->rows[i], goal) - ideal[goal], span[goal]), 2);
        }
        if (r->rows[i].feasible && distance < least) {
            least = distance;
            nearest = i;
        }
    }
    return nearest;
}

static void choose(choice *c, int row) {
    for (int i = 0; i < c->count; i++) {
        row = c->row[i] == row ? -1 : row;
    }
    if (row >= 0 && c->count < MOST_DETAILS) {
        c->row[c->count++] = row;
    }
}

/* Adds the design furthest from all the chosen ones, again and again. An infeasible design counts
 * as nearer than it is. `distance` is scratch, by row. */
static void spread(const roster *r, choice *c, double *distance) {
    const problem *p = r->shape.problem;
    const int count = p->variable_count + p->objective_count;
    int column[MAX_VARIABLES + MAX_OBJECTIVES];
    double span[MAX_VARIABLES + MAX_OBJECTIVES];
    for (int k = 0; k < count; k++) {
        const bool varied = k < p->variable_count;
        column[k] = varied ? k : roster_column(r, k - p->variable_count);
        span[k] = reach_of(r, column[k], false).span * (varied ? 4 : 1);
    }
    for (int i = 0; i < r->count; i++) {
        distance[i] = r->rows[i].error ? -1 : (double)INFINITY;
    }
    for (int done = 0; done < c->count; done++) {
        const roster_row *latest = &r->rows[c->row[done]];
        distance[c->row[done]] = -1;
        int furthest = 0;
        for (int i = 0; i < r->count; i++) {
            double sum = 0;
            for (int k = 0; k < count; k++) {
                const double gap = r->rows[i].value[column[k]] - latest->value[column[k]];
                sum += pow(share(gap, span[k]), 2);
            }
            distance[i] = fmin(distance[i], r->rows[i].feasible ? sum : sum / 9);
            furthest = distance[i] > distance[furthest] ? i : furthest;
        }
        if (done == c->count - 1 && distance[furthest] >= 0) {
            choose(c, furthest);
        }
    }
}

flx_status choice_make(const roster *r, choice *out, error *err) {
    const problem *p = r->shape.problem;
    *out = (choice){.compromise = find_compromise(r)};
    choose(out, out->compromise);
    const int leading =
        p->objective_count ? p->objective_count : int_min(MAX_OBJECTIVES, r->shape.recorded_count);
    for (int k = 0; k < leading; k++) {
        const int column = p->objective_count ? roster_column(r, k) : p->variable_count + k;
        const reach feasible = reach_of(r, column, true);
        const reach range = feasible.low >= 0 ? feasible : reach_of(r, column, false);
        choose(out, range.low);
        choose(out, range.high);
    }
    out->essential = out->count;
    for (int i = 0; out->count == 0 && i < r->count; i++) {
        choose(out, r->rows[i].error ? -1 : i);
    }
    double *distance = calloc((size_t)r->count + 1, sizeof *distance);
    if (!distance) {
        return FAIL_MEMORY(err);
    }
    spread(r, out, distance);
    free(distance);
    return FLX_OK;
}
