/* Draws an outline in polar coordinates. Everything is drawn twice: the first pass only marks the
 * points, so that in the second an arc stops at every point that any region has on its circle. */
#ifndef FLX_MACHINE_OUTLINE_PEN_H
#define FLX_MACHINE_OUTLINE_PEN_H

#include "machine/outline.h"

typedef struct {
    double radius, angle;
} polar;

typedef struct {
    polar at;
    int first_arc, arcs; /* the edges from here to the next mark on this circle */
    int last_link;       /* the latest other edge to a higher mark, or -1 */
} pen_mark;

typedef struct {
    outline *out;
    pen_mark *marks; /* in the second pass: by radius, then angle, and numbered as the points */
    int *links;      /* by edge: the one before it from the same mark, or -1 */
    int mark_count, link_count;
    bool tracing, failed;
    polar start, here;
    int first_step;
} pen;

void pen_begin_tracing(pen *p);
void pen_free(pen *p);

void pen_move(pen *p, polar to);
void pen_line(pen *p, polar to);

/* Along the present circle about the axis, counter-clockwise if the angle is the greater. */
void pen_turn(pen *p, double angle);

/* Along the circle, or the line, that passes through a point on the way. */
void pen_bend(pen *p, polar through, polar to);

/* Ends the loop with a line to its start. */
outline_loop pen_close(pen *p);
outline_loop pen_circle(pen *p, double radius, double start);

/* The loop of edges that have a region on one side only, and that reaches this radius. */
outline_loop pen_shore(pen *p, double radius);

void pen_region(pen *p, outline_region region);

#endif
