/* A design in, named metrics out. One evaluator serves one thread, and allocates nothing once it
 * has met its largest design. */
#ifndef FLX_METRICS_EVALUATOR_H
#define FLX_METRICS_EVALUATOR_H

#include "metrics/drive.h"
#include "metrics/metric.h"

typedef struct {
    workspace workspace;
    winding_cache windings;
    int threads; /* across the positions of a slotted rotor; 1 at the start */

    /* The last design, valid until the next. */
    machine machine;
    double current; /* rms, of a phase */
    effort effort;
    solver solver;
    response response;
    drive drive;
    series torque, cogging;
    double value[METRIC_COUNT]; /* NaN where not wanted, or not defined */
} evaluator;

void evaluator_start(evaluator *e);
void evaluator_free(evaluator *e);

/* Computes the `required` metrics, failing if one is not defined for this design, and those of the
 * `optional` ones that are. A metric's value never depends on which others are wanted. */
flx_status evaluator_run(evaluator *e, const design *d, metric_set required, metric_set optional,
                         error *err);

/* Solves e->machine once at this resolution, and computes the wanted metrics that it has. */
flx_status evaluator_run_at(evaluator *e, const design *d, const resolution *r, metric_set wanted,
                            error *err);

#endif
