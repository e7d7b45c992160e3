/* An outline as SVG paths, in whole units of which the rim's radius has SCALE, with y upward. */
#include "report/parts.h"

#include "base/number.h"
#include "machine/outline.h"

enum { SCALE = 4000 };

static phasor step_start(const outline *o, outline_step step) {
    const outline_edge *edge = &o->edges[step.edge];
    return o->points[step.reversed ? edge->to : edge->from].at;
}

static long units(const outline *o, double metres) {
    return lround(metres / o->radius * SCALE);
}

/* Relative moves are shorter; taken between rounded points, they add up to no error. */
static void write_loop(text *out, const outline *o, outline_loop loop) {
    for (int i = 0; i < loop.count; i++) {
        const outline_step step = o->steps[loop.first + i];
        const outline_edge *edge = &o->edges[step.edge];
        const phasor from = step_start(o, step);
        const phasor to = step_start(o, o->steps[loop.first + (i + 1) % loop.count]);
        const double radius = magnitude(from - edge->centre) / o->radius * SCALE;
        if (i == 0) {
            text_addf(out, "M%ld %ld", units(o, creal(from)), units(o, cimag(from)));
        }
        if (radius * (1 - cos(edge->sweep / 2)) > 1) {
            text_addf(out, "a%.0f %.0f 0 0 %d ", radius, radius,
                      (edge->sweep > 0) != step.reversed);
        } else {
            text_add(out, "l");
        }
        text_addf(out, "%ld %ld", units(o, creal(to)) - units(o, creal(from)),
                  units(o, cimag(to)) - units(o, cimag(from)));
    }
    text_add(out, loop.count ? "z" : "");
}

/* The middle of the radii and angles that a loop spans, and the smaller of those two spans. */
static phasor loop_middle(const outline *o, outline_loop loop, double *room) {
    const phasor first = step_start(o, o->steps[loop.first]);
    double radius[2] = {magnitude(first), magnitude(first)};
    double angle[2] = {0, 0};
    double turned = 0;
    for (int i = 1; i < loop.count; i++) {
        const phasor at = step_start(o, o->steps[loop.first + i]);
        turned += carg(at * conj(step_start(o, o->steps[loop.first + i - 1])));
        radius[0] = fmin(radius[0], magnitude(at));
        radius[1] = fmax(radius[1], magnitude(at));
        angle[0] = fmin(angle[0], turned);
        angle[1] = fmax(angle[1], turned);
    }
    const double middle = (radius[0] + radius[1]) / 2;
    *room = fmin(radius[1] - radius[0], middle * (angle[1] - angle[0]));
    return middle * phasor_at(carg(first) + (angle[0] + angle[1]) / 2);
}

/* [path, x, y, room], to which the caller adds what fills the region. */
static cJSON *put_patch(json_builder *b, cJSON *list, const outline *o, const outline_region *r,
                        const char *path, phasor *middle) {
    double room = 0;
    *middle = loop_middle(o, r->boundary, &room);
    cJSON *patch = json_put_list(b, list, NULL);
    json_put_string(b, patch, NULL, path);
    json_put_number(b, patch, NULL, (double)units(o, creal(*middle)));
    json_put_number(b, patch, NULL, (double)units(o, cimag(*middle)));
    json_put_number(b, patch, NULL, (double)units(o, room));
    return patch;
}

static double magnet_degrees(const outline_magnet *magnet, phasor at) {
    const double from_centre = remainder(carg(at) - magnet->centre, 2 * PI);
    const double angle = magnet->centre + magnet->offset + (1 - magnet->spin) * from_centre;
    return round(angle / DEGREE) + (magnet->strength < 0 ? 180 : 0);
}

static void put_regions(json_builder *b, const machine *m, const outline *o) {
    cJSON *section = json_put_object(b, b->root, "section");
    json_put_number(b, section, "scale", SCALE);
    json_put_number(b, section, "radius_mm", report_round(o->radius / MILLIMETRE, 5));
    json_put(b, section, "sectorSlots", cJSON_CreateBool(m->stator.parallel_tooth > 0));
    cJSON *iron = json_put_list(b, section, "iron");
    cJSON *magnets = json_put_list(b, section, "magnets");
    cJSON *coils = json_put_list(b, section, "coils");
    text path = {0};
    for (const outline_region *r = o->regions; r < o->regions + o->region_count; r++) {
        text_clear(&path);
        write_loop(&path, o, r->boundary);
        write_loop(&path, o, r->hole);
        phasor middle = 0;
        if (r->kind == REGION_STATOR_IRON || r->kind == REGION_ROTOR_IRON) {
            json_put_string(b, iron, NULL, text_string(&path));
        } else if (r->kind == REGION_MAGNET) {
            cJSON *patch = put_patch(b, magnets, o, r, text_string(&path), &middle);
            json_put_number(b, patch, NULL, magnet_degrees(&r->magnet, middle));
        } else if (r->kind == REGION_COIL) {
            cJSON *patch = put_patch(b, coils, o, r, text_string(&path), &middle);
            json_put_string(b, patch, NULL,
                            layout_circuit_name(&m->coils.winding->layout, r->coil.circuit));
            json_put_number(b, patch, NULL, r->coil.sign);
        }
    }
    b->failed |= path.failed;
    text_free(&path);
}

flx_status section_put(json_builder *b, const machine *m, const channel *warnings,
                       section_extent *extent, error *err) {
    outline o;
    const flx_status status = outline_build(m, &(outline_request){0}, &o, err);
    if (status == FLX_OK) {
        outline_warn_of_yokes(m, warnings);
        put_regions(b, m, &o);
        *extent = (section_extent){o.radius, o.radius};
        for (int i = 0; i < o.edge_count; i++) {
            extent->hole = fmin(extent->hole, magnitude(o.points[o.edges[i].from].at));
        }
    }
    outline_free(&o);
    return status;
}
