/* The groups of metrics. Each fills those of e->value that are wanted, from the solved design. */
#ifndef FLX_METRICS_GROUPS_H
#define FLX_METRICS_GROUPS_H

#include "metrics/evaluator.h"

void measure_torque(evaluator *e, metric_set wanted);
void measure_no_load(evaluator *e, const design *d, metric_set wanted);
void measure_inductance(evaluator *e, metric_set wanted);

/* Radians per second. */
double speed_of(const design *d);

/* A torque below which results are rounding noise: 1e-9 of the gap's stress on the whole rotor. */
double torque_floor(const evaluator *e);

#endif
