/* Pyleecan's stator slots and magnets, as sectors. */
#include "formats/pyleecan.h"

#include "base/number.h"

static double size_of(const cJSON *object, const char *key) {
    return pyleecan_number(object, key, (double)NAN);
}

static bool is_slot(const cJSON *slot, const char *class) {
    return same_word(pyleecan_class(slot), class);
}

/* The area of one radian between two radii. */
static double band(double a, double b) {
    return fabs(a * a - b * b) / 2;
}

typedef struct {
    double opening, tips; /* an angle, and a height */
    double bottom, area;  /* of the body: its last radius, and its area */
} slot_shape;

/* Tips of height H0, a wedge of H1 from the width W0 to W1, and a body of H2. */
static slot_shape straight_slot(const cJSON *slot, double bore, int s) {
    const double pitch = 2 * PI / size_of(slot, "Zs");
    const double w0 = size_of(slot, "W0");
    const double tooth = size_of(slot, "W3");
    const double h2 = size_of(slot, "H2");
    if (is_slot(slot, "SlotW24")) {
        return (slot_shape){0, 0, bore + s * h2, pitch * band(bore, bore + s * h2) - tooth * h2};
    }
    slot_shape shape = {.opening = 2 * asin(w0 / (2 * bore)), .tips = size_of(slot, "H0")};
    double w1 = size_of(slot, "W1");
    double h1 = size_of(slot, "H1");
    h1 = cJSON_IsTrue(json_get(slot, "H1_is_rad")) ? fabs(w1 - w0) / 2 * tan(h1) : h1;
    const double corner = is_slot(slot, "SlotW15")
                              ? size_of(slot, "R2")
                              : (is_slot(slot, "SlotW11") ? size_of(slot, "R1") : 0);
    if (is_slot(slot, "SlotW15") || cJSON_IsTrue(json_get(slot, "is_cstt_tooth"))) {
        const double start = bore + s * (shape.tips + h1);
        w1 = pitch * start - tooth;
        shape.bottom = start + s * h2;
        shape.area = pitch * band(start, shape.bottom) - tooth * h2;
    } else {
        const double w2 = size_of(slot, "W2");
        shape.bottom = bore * cos(shape.opening / 2) + s * (shape.tips + h1 + h2);
        shape.area = ((is_slot(slot, "SlotW10") ? w0 : w1) + w2) / 2 * (h2 - corner) + w2 * corner;
    }
    shape.area += (w0 + w1) / 2 * h1 - (2 - PI / 2) * corner * corner;
    return shape;
}

flx_status pyleecan_stator(importer *in, const cJSON *stator) {
    static const char *const straight[] = {"SlotW10", "SlotW11", "SlotW15",
                                           "SlotW21", "SlotW23", "SlotW24"};
    const cJSON *slot = json_get(stator, "slot");
    const int s = in->direction;
    const double bore = size_of(stator, s > 0 ? "Rint" : "Rext");
    bool known = is_slot(slot, "SlotW22");
    for (size_t i = 0; i < sizeof straight / sizeof *straight; i++) {
        known |= is_slot(slot, straight[i]);
    }
    if (!known) {
        return FAIL(in->err, FLX_BAD_INPUT,
                    "its stator slot is a \"%.40s\"%s, which is outside the model; redraw it as a "
                    "SlotW10, W11, W15, W21, W22, W23 or W24",
                    pyleecan_class(slot),
                    is_slot(slot, "SlotM18") ? " (slotless)"
                                             : (is_slot(slot, "SlotUD") ? " (user-drawn)" : ""));
    }
    slot_shape shape = {size_of(slot, "W0"), size_of(slot, "H0"), 0, 0};
    if (is_slot(slot, "SlotW22")) {
        shape.bottom = bore + s * (shape.tips + size_of(slot, "H2"));
        shape.area = size_of(slot, "W2") * band(bore + s * shape.tips, shape.bottom);
    } else {
        shape = straight_slot(slot, bore, s);
        channel_say(in->warnings,
                    "approximation: the straight-sided %s becomes the sector slot of the same "
                    "opening and area",
                    pyleecan_class(slot));
    }
    const double width = shape.area / band(bore + s * shape.tips, shape.bottom);
    in->slot_area = shape.area;
    TRY(pyleecan_set(in, P_SLOTS, size_of(slot, "Zs")));
    TRY(pyleecan_set(in, P_BORE_RADIUS, bore / MILLIMETRE));
    TRY(pyleecan_set(in, P_SLOT_DEG, width / DEGREE));
    TRY(pyleecan_set(in, P_SLOT_DEPTH, (s * (shape.bottom - bore) - shape.tips) / MILLIMETRE));
    if (shape.tips != 0) {
        TRY(pyleecan_set(in, P_OPENING_DEPTH, shape.tips / MILLIMETRE));
        TRY(pyleecan_set(in, P_OPENING_DEG,
                         (is_slot(slot, "SlotW22") ? shape.opening : fmin(shape.opening, width)) /
                             DEGREE));
    }
    return pyleecan_set(in, P_STATOR_YOKE,
                        s * (size_of(stator, s > 0 ? "Rext" : "Rint") - shape.bottom) / MILLIMETRE);
}

typedef struct {
    double face, thickness, width; /* of a magnet */
    double recess, pocket;         /* how far it is sunk in the iron, and how wide that is */
} magnet_shape;

/* A flat base. The face is flat too (M10), or follows the gap (M12). */
static magnet_shape flat_magnet(const cJSON *slot, double iron, int s, magnet_shape given) {
    const double half = given.width / 2;
    const double base = sqrt(iron * iron - given.pocket * given.pocket / 4) - s * given.recess;
    const double face = base + s * given.thickness;
    const double angle = 2 * asin(half / face);
    const double bulge = is_slot(slot, "SlotM12") ? face * face * (angle - sin(angle)) / 2 -
                                                        given.width * face * (1 - cos(angle / 2))
                                                  : 0;
    const double area = given.width * given.thickness + s * bulge;
    return (magnet_shape){face, fabs(face - sqrt(face * face - 2 * s * area / angle)), angle,
                          given.recess, angle * given.pocket / given.width};
}

static flx_status read_magnet(importer *in, const cJSON *slot, double iron, magnet_shape *out) {
    const int s = in->direction;
    *out = (magnet_shape){0, pyleecan_number(slot, "H1", size_of(slot, "Hmag")),
                          pyleecan_number(slot, "W1", size_of(slot, "Wmag")), size_of(slot, "H0"),
                          size_of(slot, "W0")};
    if (is_slot(slot, "SlotM18")) {
        *out =
            (magnet_shape){iron + s * out->recess, out->recess, 2 * PI / size_of(slot, "Zs"), 0, 0};
    } else if (is_slot(slot, "SlotM11")) {
        out->face = iron + s * (out->thickness - out->recess);
    } else if (is_slot(slot, "SlotM10") || is_slot(slot, "SlotM12")) {
        const double thickness = out->thickness;
        *out = flat_magnet(slot, iron, s, *out);
        out->recess *= out->thickness / thickness;
        channel_say(in->warnings,
                    "approximation: the flat-based magnet %s becomes the arc of the same gap, "
                    "width and area",
                    pyleecan_class(slot));
    } else {
        return FAIL(in->err, FLX_BAD_INPUT,
                    "its magnet is a \"%.40s\", which is outside the model; redraw it as a "
                    "SlotM10, M11, M12 or M18",
                    pyleecan_class(slot));
    }
    return FLX_OK;
}

/* A ratio that rounding has put just past 1 is 1. */
static double arc_ratio(double width, double poles) {
    const double ratio = width * poles / (2 * PI);
    return fabs(ratio - 1) < 1e-6 ? 1 : ratio;
}

flx_status pyleecan_rotor(importer *in, const cJSON *rotor) {
    const cJSON *slot = json_get(rotor, "slot");
    const cJSON *magnet = json_get(rotor, "magnet");
    const cJSON *material = json_find(magnet, "mat_type.mag");
    const int s = in->direction;
    const double poles = size_of(slot, "Zs");
    magnet_shape shape;
    TRY(read_magnet(in, slot, size_of(rotor, s > 0 ? "Rext" : "Rint"), &shape));
    const double sunk = shape.recess / shape.thickness;
    if (sunk > 1.5) {
        return FAIL(in->err, FLX_BAD_INPUT,
                    "its magnets lie far below the rotor's surface, which is outside the model; "
                    "make the slot's H0 equal H1");
    }
    if (sunk > 1e-6 && fabs(sunk - 1) > 1e-6) {
        channel_say(in->warnings,
                    "approximation: magnets sunk by %.0f %% of their thickness are taken as %s",
                    100 * sunk, sunk > 0.5 ? "inset, flush with the iron" : "surface magnets");
    }
    TRY(pyleecan_set(in, P_POLES, poles));
    design_set(in->design, P_ROTOR_TYPE, sunk > 0.5 ? ROTOR_INSET : ROTOR_SURFACE);
    design_set(in->design, P_PLACEMENT, s < 0);
    TRY(pyleecan_set(in, P_AIRGAP,
                     s * (in->design->value[P_BORE_RADIUS] - shape.face / MILLIMETRE)));
    TRY(pyleecan_set(in, P_MAGNET_MM, shape.thickness / MILLIMETRE));
    TRY(pyleecan_set(in, P_MAGNET_ARC, arc_ratio(shape.width, poles)));
    TRY(sunk > 0.5 && shape.pocket > shape.width * (1 + 1e-9)
            ? pyleecan_set(in, P_POCKET_ARC, arc_ratio(shape.pocket, poles))
            : FLX_OK);
    TRY(pyleecan_set(in, P_REMANENCE, size_of(material, "Brm20")));
    TRY(pyleecan_set(in, P_PERMEABILITY, pyleecan_number(material, "mur_lin", 1)));
    const double type = pyleecan_number(magnet, "type_magnetization", 0);
    if (type != MAGNETIZED_RADIAL && type != MAGNETIZED_PARALLEL && type != MAGNETIZED_HALBACH) {
        return FAIL(in->err, FLX_BAD_INPUT,
                    "its type_magnetization is outside the model; give 0 (radial), 1 (parallel) or "
                    "2 (Halbach)");
    }
    design_set(in->design, P_MAGNETIZATION, type);
    return pyleecan_set(
        in, P_ROTOR_YOKE,
        (s * (shape.face - size_of(rotor, s > 0 ? "Rint" : "Rext")) - shape.thickness) /
            MILLIMETRE);
}
