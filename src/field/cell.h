/* One slot, or one rotor pocket, as the gap sees it: the quadratic form ½ yᵀ S y of its energy.
 * The unknowns y are the functions k = 1 .. top on its mouth, then its ports, which are known: a
 * slot's μ0 (I1 + I2), which is also the function k = 0, and μ0 (I1 - I2); a magnet's remanence.
 * With y_k = (-i)^k x_k, and -i for an odd port, the form is real for every class of harmonics. */
#ifndef FLX_FIELD_CELL_H
#define FLX_FIELD_CELL_H

#include "field/sector.h"

typedef struct {
    int count;    /* cells around the circle */
    double width; /* of the mouth */
    int top, ports;
    int linked_ports; /* the first ports; the rest, stacked layers' difference, never reach the gap
                       */
    bool carries_current; /* port 0 is the function k = 0 */
    bool odd_port[2];
    matrix energy;    /* [top + ports]², upper triangle */
    matrix throat[2]; /* of a slot with tips, by parity: its factored system */
} cell;

static inline int cell_size(const cell *c) {
    return c->top + c->ports;
}

static inline bool cell_is_odd(const cell *c, int unknown) {
    return unknown < c->top ? unknown % 2 == 0 : c->odd_port[unknown - c->top];
}

/* Each returns false if the system is singular or memory runs out. */
bool cell_of_slot(workspace *w, const machine *m, const resolution *r, cell *out);
bool cell_of_pocket(workspace *w, const machine *m, const resolution *r, cell *out);

/* The functions k = 0 .. top on a slot's throat, from its cell's unknowns without their powers of
 * i. */
void cell_throat(workspace *w, const cell *c, const double *unknowns, double *throat);

#endif
