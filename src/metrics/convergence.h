/* Whether a solve met the tolerance, judged from the solve itself. */
#ifndef FLX_METRICS_CONVERGENCE_H
#define FLX_METRICS_CONVERGENCE_H

#include "metrics/evaluator.h"

/* The estimated errors of cogging and ripple over what the tolerance allows them, the worse of
 * the two, by cause. At most 1 passes. */
typedef struct {
    double gap, apertures;
} excess;

excess convergence_check(evaluator *e, double tolerance);

#endif
