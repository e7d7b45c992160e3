/* pagmo's NSGA-II and hypervolume, for C. */
#ifndef FLX_BENCH_NSGA2_H
#define FLX_BENCH_NSGA2_H

#ifdef __cplusplus
extern "C" {
#endif

typedef void fitness_function(void *user, const double *x, double *objectives);

/* Minimises over the unit cube, for `evaluations` in all, with pagmo's default operators and a
 * mutation rate of one variable per design. */
void nsga2_run(int variables, int objectives, fitness_function *fitness, void *user, int population,
               int evaluations, unsigned seed);

/* Of `count` points, up to `reference` on every axis. */
double hypervolume(const double *points, int count, int objectives, double reference);

#ifdef __cplusplus
}
#endif

#endif
