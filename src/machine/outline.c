#include "machine/outline.h"

#include "base/number.h"
#include "machine/magnets.h"
#include "machine/outline_pen.h"

#include <stdlib.h>

static const double TOUCHING = 1e-7; /* an angle too small to draw */

static void draw_sector(pen *p, region_kind kind, double r0, double r1, double from, double to) {
    if (to - from > TOUCHING) {
        pen_move(p, (polar){r0, from});
        pen_turn(p, to);
        pen_line(p, (polar){r1, to});
        pen_turn(p, from);
        pen_region(p, (outline_region){.kind = kind, .boundary = pen_close(p)});
    }
}

/* Half the angle of a slot body at a radius. `tooth` is 0 for a sector. */
static double half_slot(const stator_shape *s, double tooth, double radius) {
    return tooth > 0 ? PI / s->slots - asin(fmin(tooth / (2 * radius), 1)) : s->slot_width / 2;
}

/* The slot's area up to a radius, less a constant. */
static double slot_area(const stator_shape *s, double tooth, double radius) {
    return radius * radius * half_slot(s, tooth, radius) -
           tooth / 2 * sqrt(radius * radius - tooth * tooth / 4);
}

static double halving_radius(const stator_shape *s, double tooth) {
    double low = fmin(s->body_radius, s->bottom_radius);
    double high = fmax(s->body_radius, s->bottom_radius);
    const double half = (slot_area(s, tooth, low) + slot_area(s, tooth, high)) / 2;
    for (int i = 0; i < 60; i++) {
        const double middle = (low + high) / 2;
        *(slot_area(s, tooth, middle) < half ? &low : &high) = middle;
    }
    return low;
}

static void draw_coil_side(pen *p, const machine *m, double tooth, int slot, int layer) {
    const stator_shape *s = &m->stator;
    const layout *l = m->coils.winding ? &m->coils.winding->layout : NULL;
    double radius[2] = {s->body_radius, s->bottom_radius};
    double side[2] = {-1, 1};
    if (l && l->layers == 2 && m->coils.stacked) {
        radius[1 - layer] = halving_radius(s, tooth);
    } else if (l && l->layers == 2) {
        side[1 - layer] = 0;
    }
    const double centre = 2 * PI * slot / s->slots;
    const double half[2] = {half_slot(s, tooth, radius[0]), half_slot(s, tooth, radius[1])};
    pen_move(p, (polar){radius[0], centre + side[0] * half[0]});
    pen_turn(p, centre + side[1] * half[0]);
    pen_line(p, (polar){radius[1], centre + side[1] * half[1]});
    pen_turn(p, centre + side[0] * half[1]);
    outline_region region = {.kind = REGION_AIR, .boundary = pen_close(p)};
    for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
        const int sign = layout_sign(l, circuit, layer, slot);
        if (sign != 0) {
            region.kind = REGION_COIL;
            region.coil = (outline_coil){slot, layer, circuit, sign};
        }
    }
    pen_region(p, region);
}

static int layers_of(const machine *m) {
    return m->coils.winding ? m->coils.winding->layout.layers : 1;
}

static void draw_slots(pen *p, const machine *m, double tooth) {
    const stator_shape *s = &m->stator;
    const double pitch = 2 * PI / s->slots;
    const double mouth = fmin(s->opening_width / 2, half_slot(s, tooth, s->body_radius));
    for (int slot = 0; slot < s->slots; slot++) {
        const double centre = slot * pitch;
        if (s->opening_depth > 0) {
            draw_sector(p, REGION_AIR, s->bore_radius, s->body_radius, centre - mouth,
                        centre + mouth);
        }
        for (int layer = 0; layer < layers_of(m); layer++) {
            draw_coil_side(p, m, tooth, slot, layer);
        }
        for (int notch = 1; notch <= s->notches; notch++) {
            const double at = centre + notch * pitch / (s->notches + 1);
            draw_sector(p, REGION_AIR, s->bore_radius, s->notch_radius, at - s->notch_width / 2,
                        at + s->notch_width / 2);
        }
    }
}

static polar face_point(const machine *m, const magnet_place *at, double angle) {
    return (polar){magnet_face_radius(m, at->width, angle), at->centre + angle};
}

/* Moves along a magnet's face between two angles from its centre. */
static void follow_face(pen *p, const machine *m, const magnet_place *at, double from, double to) {
    if (m->rotor.edge_ratio == 1) {
        pen_turn(p, at->centre + to);
        return;
    }
    const int parts = to - from > PI / 8 ? 4 : 2;
    const double part = (to - from) / parts;
    for (int i = 1; i <= parts; i++) {
        pen_bend(p, face_point(m, at, from + (i - 0.5) * part), face_point(m, at, from + i * part));
    }
}

/* Piece j, from 1 - count to count - 1, starts at this angle from the magnet's centre. */
static double piece_start(const magnet_pieces *pieces, int j) {
    return j > 0 ? pieces->end[j - 1] : -pieces->end[-j];
}

static magnet_place placed(const machine *m, int index, double position) {
    magnet_place at = magnet_place_of(m, index % m->rotor.count);
    at.centre += position + (index == m->rotor.count ? 2 * PI : 0);
    return at;
}

static void draw_magnet(pen *p, const machine *m, int index, const magnet_place *at) {
    const magnet_pieces pieces = magnet_pieces_of(m, at->width);
    for (int j = 1 - pieces.count; j < pieces.count; j++) {
        const double from = piece_start(&pieces, j);
        const double to = piece_start(&pieces, j + 1);
        pen_move(p, face_point(m, at, from));
        follow_face(p, m, at, from, to);
        pen_line(p, (polar){m->rotor.base_radius, at->centre + to});
        pen_turn(p, at->centre + from);
        const double offset = j < 0 ? -pieces.offset[-j] : pieces.offset[j];
        const outline_magnet magnet = {index, at->strength, at->centre, offset, pieces.spin};
        pen_region(p, (outline_region){REGION_MAGNET, pen_close(p), .magnet = magnet});
    }
}

/* Over the faces of shaped magnets, and the iron between them. */
static outline_loop draw_skyline(pen *p, const machine *m, double position) {
    const magnet_place first = placed(m, 0, position);
    pen_move(p, face_point(m, &first, -first.width / 2));
    for (int index = 0; index < m->rotor.count; index++) {
        const magnet_place at = placed(m, index, position);
        const magnet_place next = placed(m, index + 1, position);
        const magnet_pieces pieces = magnet_pieces_of(m, at.width);
        for (int j = 1 - pieces.count; j < pieces.count; j++) {
            follow_face(p, m, &at, piece_start(&pieces, j), piece_start(&pieces, j + 1));
        }
        const polar rise = face_point(m, &next, -next.width / 2);
        if (rise.angle - p->here.angle > TOUCHING) {
            pen_line(p, (polar){m->rotor.base_radius, p->here.angle});
            pen_turn(p, rise.angle);
            pen_line(p, rise);
        }
    }
    return pen_close(p);
}

static void draw_pockets(pen *p, const machine *m, double position) {
    const rotor_shape *r = &m->rotor;
    const double base = r->base_radius;
    const double face = r->face_radius;
    for (int index = 0; index < r->count; index++) {
        const double centre = position + machine_pocket_offset(m) + 2 * PI * index / r->count;
        const double half = r->pocket_width / 2;
        if (!machine_has_magnets(m)) {
            draw_sector(p, REGION_AIR, base, face, centre - half, centre + half);
            continue;
        }
        const magnet_place at = placed(m, index, position);
        const magnet_place next = placed(m, index + 1, position);
        const double end = at.centre + at.width / 2;
        draw_magnet(p, m, index, &at);
        if (r->type != ROTOR_SURFACE) {
            draw_sector(p, REGION_BESIDE, base, face, centre - half, centre - at.width / 2);
            draw_sector(p, REGION_BESIDE, base, face, end, centre + half);
        } else if (r->edge_ratio == 1) {
            draw_sector(p, REGION_BESIDE, base, face, end, next.centre - next.width / 2);
        }
    }
}

/* The region between a loop on the rotor's side and one on the stator's. */
static void add_ring(pen *p, const machine *m, region_kind kind, outline_loop rotor_side,
                     outline_loop stator_side) {
    pen_region(p, (outline_region){.kind = kind,
                                   .boundary = m->direction > 0 ? stator_side : rotor_side,
                                   .hole = m->direction > 0 ? rotor_side : stator_side});
}

/* A yoke that is not given carries half a pole's flux at about 1.4 times the gap's density. */
static double yoke_of(const machine *m, bool stator) {
    const double given = stator ? m->stator.yoke : m->rotor.yoke;
    const int poles = int_min(2 * machine_periods(m), m->stator.slots);
    const double usual = 0.35 * 2 * PI * m->stator.bore_radius / poles;
    const bool inner = stator == (m->direction < 0);
    const double root = stator ? m->stator.bottom_radius : m->rotor.base_radius;
    return given > 0 ? given : (inner && usual > 0.9 * root ? root : usual);
}

void outline_warn_of_yokes(const machine *m, const channel *warnings) {
    for (int stator = 1; stator >= 0; stator--) {
        if ((stator ? m->stator.yoke : m->rotor.yoke) == 0) {
            channel_say(warnings, "%s is not given, so that yoke is drawn %.3g mm thick",
                        parameters[stator ? P_STATOR_YOKE : P_ROTOR_YOKE].path,
                        yoke_of(m, stator) / MILLIMETRE);
        }
    }
}

static void draw_iron(pen *p, const machine *m, bool stator) {
    const bool inner = stator == (m->direction < 0);
    const double root = stator ? m->stator.bottom_radius : m->rotor.base_radius;
    const double back = root + (inner ? -1 : 1) * yoke_of(m, stator);
    const outline_loop shore = pen_shore(p, root);
    const bool solid = back < 1e-4 * root;
    const outline_loop circle = solid ? (outline_loop){0} : pen_circle(p, back, 0);
    pen_region(p, (outline_region){.kind = stator ? REGION_STATOR_IRON : REGION_ROTOR_IRON,
                                   .boundary = inner ? shore : circle,
                                   .hole = inner ? circle : shore});
    if (!inner) {
        p->out->rim = circle;
        p->out->radius = back;
    } else if (!solid) {
        pen_region(p, (outline_region){.kind = REGION_SHAFT, .boundary = circle});
    }
}

/* Circles start at a corner that is there anyway, since a point beside one would spoil a mesh. */
static void draw(pen *p, const machine *m, double position, double tooth) {
    const stator_shape *s = &m->stator;
    const rotor_shape *r = &m->rotor;
    draw_slots(p, m, tooth);
    draw_pockets(p, m, position);
    const bool shaped = r->edge_ratio < 1; /* then the gap's ring keeps clear of the crowns */
    const double face = r->face_radius + (shaped ? (s->bore_radius - r->face_radius) / 3 : 0);
    double corner = position + machine_pocket_offset(m) + r->pocket_width / 2;
    if (r->type == ROTOR_SURFACE) {
        const magnet_place first = placed(m, 0, position);
        corner = first.centre + first.width / 2;
    }
    const outline_loop rotor_side = pen_circle(p, face, corner);
    const double body = half_slot(s, tooth, s->body_radius);
    const double mouth = s->opening_depth > 0 ? fmin(s->opening_width / 2, body) : body;
    add_ring(p, m, REGION_GAP, rotor_side, pen_circle(p, s->bore_radius, mouth));
    if (shaped) {
        const outline_loop skyline = draw_skyline(p, m, position);
        add_ring(p, m, REGION_BESIDE, skyline, pen_circle(p, face, corner));
    }
    p->out->gap_inner = fmin(face, s->bore_radius);
    p->out->gap_outer = fmax(face, s->bore_radius);
    draw_iron(p, m, true);
    draw_iron(p, m, false);
}

static flx_status check_teeth(const machine *m, double tooth, error *err) {
    const stator_shape *s = &m->stator;
    const char *key = parameters[P_TOOTH_MM].path;
    const double narrowest = fmin(s->body_radius, s->bottom_radius);
    if (half_slot(s, tooth, narrowest) < TOUCHING || tooth >= 2 * narrowest) {
        return FAIL_KEY(err, key, "parallel-sided teeth meet each other; give less than %g mm",
                        2 * narrowest * sin(PI / s->slots) / MILLIMETRE);
    }
    const bool deep = s->notches > 0 && m->direction * (s->notch_radius - s->body_radius) >= 0;
    const double clear = 2 * PI / (s->slots * (s->notches + 1)) - s->notch_width / 2;
    if (deep && half_slot(s, tooth, fmax(s->notch_radius, s->body_radius)) > clear - TOUCHING) {
        return FAIL_KEY(err, key,
                        "the notches cut into the slots beside parallel-sided teeth; widen the "
                        "teeth, or make the notches smaller");
    }
    return FLX_OK;
}

flx_status outline_build(const machine *m, const outline_request *request, outline *out,
                         error *err) {
    const stator_shape *s = &m->stator;
    const double tooth = request->real_teeth ? s->parallel_tooth : 0;
    *out = (outline){0};
    TRY(tooth > 0 ? check_teeth(m, tooth, err) : FLX_OK);
    out->side_area =
        fabs(slot_area(s, tooth, s->bottom_radius) - slot_area(s, tooth, s->body_radius)) /
        layers_of(m);
    pen p = {.out = out};
    draw(&p, m, request->position, tooth);
    if (!p.failed) {
        pen_begin_tracing(&p);
        draw(&p, m, request->position, tooth);
    }
    pen_free(&p);
    return p.failed ? FAIL_MEMORY(err) : FLX_OK;
}

void outline_free(outline *o) {
    free(o->points);
    free(o->edges);
    free(o->steps);
    free(o->regions);
    *o = (outline){0};
}
