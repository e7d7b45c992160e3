/* The cross-section of a machine at one rotor position, for any drawing or mesh format: points,
 * the edges between them, and regions bounded by loops of edges. Neighbouring regions share their
 * edges, and the regions fill a disc. Lengths are in metres. */
#ifndef FLX_MACHINE_OUTLINE_H
#define FLX_MACHINE_OUTLINE_H

#include "machine/machine.h"

typedef struct {
    phasor at;
    bool corner; /* a wall of a slot, a pocket or a magnet ends here */
} outline_point;

typedef struct {
    int from, to;
    double sweep;  /* counter-clockwise about the centre, at most a right angle; 0 if straight */
    phasor centre; /* of an arc */
} outline_edge;

typedef struct {
    int edge;
    bool reversed;
} outline_step;

/* Steps that join head to tail and close, in either sense. */
typedef struct {
    int first, count;
} outline_loop;

typedef enum {
    REGION_STATOR_IRON,
    REGION_ROTOR_IRON,
    REGION_GAP,    /* a whole ring of air */
    REGION_AIR,    /* openings, notches, empty slots, and a salient rotor's slots */
    REGION_BESIDE, /* the space beside magnets, and above shaped ones */
    REGION_SHAFT,  /* the hole in the inner part */
    REGION_MAGNET,
    REGION_COIL
} region_kind;

/* At an angle θ from `centre`, it is magnetised toward centre + offset + (1 - spin) θ. */
typedef struct {
    int index;
    double strength; /* over the nominal remanence; negative for every second magnet */
    double centre, offset, spin;
} outline_magnet;

typedef struct {
    int slot, layer, circuit, sign;
} outline_coil;

typedef struct {
    region_kind kind;
    outline_loop boundary, hole; /* a hole of no steps is none */
    outline_magnet magnet;
    outline_coil coil;
} outline_region;

typedef struct {
    int point_count, edge_count, step_count, region_count;
    outline_point *points;
    outline_edge *edges;
    outline_step *steps;
    outline_region *regions;
    outline_loop rim; /* around everything */
    double radius;    /* of the rim */
    double gap_inner, gap_outer;
    double side_area; /* of a coil side's region */
} outline;

typedef struct {
    double position;
    bool real_teeth; /* parallel-sided teeth as they are built, in place of sector slots */
} outline_request;

/* Free the outline after a failure too. */
flx_status outline_build(const machine *m, const outline_request *request, outline *out,
                         error *err);
void outline_free(outline *o);

/* Says what thickness an outline gives to each yoke that the design leaves out. */
void outline_warn_of_yokes(const machine *m, const channel *warnings);

#endif
