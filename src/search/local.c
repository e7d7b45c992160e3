/* NLopt on one scalarised subproblem: minimise t, with each objective at most t scaled steps past
 * an anchor, and every constraint met. With one objective in play that finds an end of the front;
 * with all, it pushes a point of the archive forward, or fills the hole beside it. SLSQP, on
 * finite differences, follows smooth constraints closely. Nelder and Mead's simplex copes with the
 * kinks of peak-to-peak values. Every point that either tries is offered to the archive. */
#include "search/batch.h"

#include "base/number.h"

#include <math.h>
#include <nlopt.h>
#include <string.h>

#define IMPOSSIBLE 1e3 /* NLopt must never see an infinity */

enum { MOST_TERMS = AXES + MAX_CONSTRAINTS };

typedef struct {
    worker *worker;
    nlopt_opt optimizer;
    int free_count, free[MAX_DIMENSIONS]; /* the continuous variables */
    double x[MAX_DIMENSIONS];
    int goal_count, goal[AXES];
    double anchor[AXES], scale[AXES];
    double difference, margin; /* the finite step, and how far inside the constraints to aim */

    /* The last point: scaled goals, then constraints. */
    bool known, sloped;
    int terms;
    double at[MAX_DIMENSIONS], value[MOST_TERMS], slope[MOST_TERMS][MAX_DIMENSIONS];
} subproblem;

static int count_continuous(const search_problem *p, int *list) {
    int count = 0;
    for (int i = 0; i < p->variables; i++) {
        if (p->levels[i] == 0) {
            list[count++] = i;
        }
    }
    return count;
}

int local_allowance(const search *s) {
    int list[MAX_DIMENSIONS];
    const int count = count_continuous(&s->problem, list);
    const double steps = fmin(TUNE(23, 8) + TUNE(24, 0.1) * sqrt((double)s->state.evaluations), 40);
    return count == 0 ? 0 : (int)steps * (count + 1);
}

static void store_terms(const subproblem *sub, double *value) {
    const worker *w = sub->worker;
    for (int i = 0; i < sub->terms; i++) {
        const bool goal = i < sub->goal_count;
        const double term = goal ? (w->objectives[sub->goal[i]] - sub->anchor[i]) * sub->scale[i]
                                 : w->constraints[i - sub->goal_count] + sub->margin;
        value[i] = isinf(w->violation) ? IMPOSSIBLE : fmin(fmax(term, -1e6), 1e6);
    }
}

static bool sample(subproblem *sub, const double *at, double *value) {
    for (int i = 0; i < sub->free_count; i++) {
        sub->x[sub->free[i]] = at[i];
    }
    worker_evaluate(sub->worker, sub->x);
    store_terms(sub, value);
    if (!worker_can_go_on(sub->worker)) {
        nlopt_force_stop(sub->optimizer);
    }
    return !isinf(sub->worker->violation);
}

static void visit(subproblem *sub, const double *at, bool slopes) {
    const size_t size = (size_t)sub->free_count * sizeof *at;
    if (!sub->known || memcmp(at, sub->at, size) != 0) {
        memcpy(sub->at, at, size);
        sub->known = true;
        sub->sloped = !sample(sub, at, sub->value); /* an impossible point keeps the last slopes */
    }
    for (int i = 0; slopes && !sub->sloped && i < sub->free_count; i++) {
        double beside[MAX_DIMENSIONS];
        double value[MOST_TERMS];
        memcpy(beside, at, size);
        const double step = at[i] < 0.5 ? sub->difference : -sub->difference;
        beside[i] += step;
        const bool exists = sample(sub, beside, value);
        for (int j = 0; j < sub->terms; j++) {
            sub->slope[j][i] = exists ? (value[j] - sub->value[j]) / step : 0;
        }
    }
    sub->sloped |= slopes;
}

static double worst_goal(const subproblem *sub) {
    double worst = sub->value[0];
    for (int i = 1; i < sub->goal_count; i++) {
        worst = fmax(worst, sub->value[i]);
    }
    return worst;
}

static double penalised(unsigned count, const double *at, double *gradient, void *data) {
    (void)count;
    (void)gradient;
    subproblem *sub = data;
    visit(sub, at, false);
    double value = worst_goal(sub);
    for (int j = sub->goal_count; j < sub->terms; j++) {
        value += 30 * fmax(sub->value[j], 0);
    }
    return value;
}

/* For SLSQP the last variable is t. */
static double level(unsigned count, const double *at, double *gradient, void *data) {
    (void)data;
    for (unsigned i = 0; gradient && i < count; i++) {
        gradient[i] = i + 1 == count;
    }
    return at[count - 1];
}

static void limits(unsigned terms, double *result, unsigned count, const double *at,
                   double *gradient, void *data) {
    subproblem *sub = data;
    visit(sub, at, gradient != NULL);
    for (unsigned j = 0; j < terms; j++) {
        const bool goal = (int)j < sub->goal_count;
        result[j] = sub->value[j] - (goal ? at[count - 1] : 0);
        if (gradient) {
            memcpy(gradient + j * count, sub->slope[j], (count - 1) * sizeof *gradient);
            gradient[j * count + count - 1] = goal ? -1 : 0;
        }
    }
}

/* Chooses the goals and the start, evaluates that, and returns the first step's size. */
static double pose(subproblem *sub) {
    worker *w = sub->worker;
    const search *s = w->search;
    const search_problem *p = &s->problem;
    const tree *archive = &s->batch->archive;
    const bool alone = p->objectives == 1 || random_unit(&w->random) < TUNE(25, 0.7);
    const int axis = random_below(&w->random, p->objectives);
    const int position = alone && random_unit(&w->random) < TUNE(26, 0.5) ? s->batch->best[axis]
                                                                          : moves_pick_parent(w);
    const double *parent = search_row(s, archive->points[position].row);
    const double shake = random_unit(&w->random) < TUNE(27, 0.5) ? random_unit(&w->random) : 0;
    for (int i = 0; i < p->variables; i++) {
        sub->x[i] = random_unit(&w->random) < 1.3 * shake ? random_unit(&w->random) : parent[i];
    }
    worker_evaluate(w, sub->x);
    sub->goal_count = alone ? 1 : p->objectives;
    sub->terms = sub->goal_count + p->constraints;
    for (int i = 0; i < sub->goal_count; i++) {
        const int goal = sub->goal[i] = alone ? axis : i;
        sub->anchor[i] = parent[s->shape.objectives + goal];
        sub->scale[i] = archive->scale[goal] * (alone ? 1 : 0.5 + random_unit(&w->random));
        if (alone && !isinf(w->violation)) { /* a null is approached by ratios */
            const double size = fmax(fabs(w->objectives[goal]), fabs(sub->anchor[i]));
            sub->scale[i] =
                fmax(p->objectives > 1 ? sub->scale[i] : 0, size > 1e-300 ? 1 / size : 1);
        }
    }
    for (int i = 0; i < sub->free_count; i++) {
        sub->at[i] = sub->x[sub->free[i]];
    }
    store_terms(sub, sub->value);
    sub->known = true;
    return shake > 0 ? 0.15 : 0.1 * pow(0.01, random_unit(&w->random));
}

void local_solve(worker *w) {
    subproblem sub = {.worker = w};
    const int count = sub.free_count = count_continuous(&w->search->problem, sub.free);
    const double step = pose(&sub);
    if (isinf(w->violation) || !worker_can_go_on(w)) {
        return;
    }
    sub.difference = TUNE(28, 1e-3) * step;
    sub.margin = 1e-5 * step;
    const bool smooth = random_unit(&w->random) < TUNE(29, 0.6);
    sub.optimizer =
        nlopt_create(smooth ? NLOPT_LD_SLSQP : NLOPT_LN_NELDERMEAD, (unsigned)(count + smooth));
    if (!sub.optimizer) {
        return;
    }
    double at[MAX_DIMENSIONS + 1];
    memcpy(at, sub.at, sizeof sub.at);
    nlopt_set_lower_bounds1(sub.optimizer, 0);
    nlopt_set_upper_bounds1(sub.optimizer, 1);
    nlopt_set_xtol_abs1(sub.optimizer, 1e-5 * step);
    nlopt_set_maxeval(sub.optimizer, 4000); /* calls at a known point cost no evaluation */
    if (smooth) {
        at[count] = worst_goal(&sub);
        nlopt_set_lower_bound(sub.optimizer, count, -HUGE_VAL);
        nlopt_set_upper_bound(sub.optimizer, count, HUGE_VAL);
        nlopt_set_min_objective(sub.optimizer, level, &sub);
        nlopt_add_inequality_mconstraint(sub.optimizer, (unsigned)sub.terms, limits, &sub, NULL);
    } else {
        nlopt_set_min_objective(sub.optimizer, penalised, &sub);
        nlopt_set_initial_step1(sub.optimizer, step);
    }
    double ignored = 0;
    nlopt_optimize(sub.optimizer, at, &ignored); /* the archive has the best, whatever it says */
    nlopt_destroy(sub.optimizer);
}
