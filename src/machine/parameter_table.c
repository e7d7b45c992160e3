#include "machine/parameter.h"

#define WORDS(...)                                                                                 \
    .words = (const char *const[]) {                                                               \
        __VA_ARGS__, NULL                                                                          \
    }

enum {
    SURFACE = 1U << ROTOR_SURFACE,
    INSET = 1U << ROTOR_INSET,
    SALIENT = 1U << ROTOR_SALIENT,
    MAGNETS = SURFACE | INSET,
    SHARE = ABOVE_MIN | FRACTION
};

#define SMALLEST_MM 1e-4
#define LARGEST_MM 1e5

/* Rows are path, kind, flags, min, max, help. The unit is part of the path. */
#define ROW(key, type, marks, low, high, ...)                                                      \
    {                                                                                              \
        .path = (key), .kind = (type), .flags = (marks), .min = (low), .max = (high),              \
        .help = __VA_ARGS__                                                                        \
    }
#define SIZE(key, marks, ...) ROW(key, KIND_REAL, marks, SMALLEST_MM, LARGEST_MM, __VA_ARGS__)
#define REAL(key, marks, low, high, ...) ROW(key, KIND_REAL, marks, low, high, __VA_ARGS__)
#define COUNT(key, marks, low, high, ...) ROW(key, KIND_COUNT, marks, low, high, __VA_ARGS__)
#define CHOICE(key, marks, ...) ROW(key, KIND_CHOICE, marks, 0, 0, __VA_ARGS__)
#define LIST(key, ...) ROW(key, KIND_LIST, FIXED, 0, 0, __VA_ARGS__)

const parameter parameters[PARAMETER_COUNT] = {
    [P_LENGTH] = SIZE("length_mm", 0, "stack length"),
    [P_AIRGAP] = SIZE("airgap_mm", 0, "gap from the rotor surface to the stator bore"),

    [P_SLOTS] = COUNT("stator.slots", 0, 2, MAX_SLOTS, "number of slots"),
    [P_BORE_RADIUS] =
        SIZE("stator.bore_radius_mm", 0, "radius of the stator surface that faces the gap"),
    [P_OPENING_DEPTH] = REAL("stator.opening_depth_mm", DEFAULTED, 0, LARGEST_MM,
                             "tooth-tip height; 0 is an open slot"),
    [P_OPENING_RATIO] = REAL("stator.opening_ratio", SHARE, 0, 1, "slot opening over slot width"),
    [P_OPENING_DEG] =
        REAL("stator.opening_deg", ABOVE_MIN | OR_PREVIOUS, 0, 180, "slot opening as an angle"),
    [P_OPENING_MM] =
        SIZE("stator.opening_mm", OR_PREVIOUS, "slot opening as an arc length at the bore"),
    [P_SLOT_RATIO] =
        REAL("stator.slot_ratio", SHARE | BELOW_MAX, 0, 1, "slot width over slot pitch"),
    [P_SLOT_DEG] =
        REAL("stator.slot_deg", ABOVE_MIN | OR_PREVIOUS, 0, 180, "slot width as an angle"),
    [P_SLOT_MM] = SIZE("stator.slot_mm", OR_PREVIOUS,
                       "slot width as an arc length where the slot body begins"),
    [P_TOOTH_MM] = SIZE("stator.tooth_mm", OR_PREVIOUS,
                        "width of a parallel-sided tooth; solved as the sector slot of equal area"),
    [P_SLOT_DEPTH] = SIZE("stator.slot_depth_mm", 0, "depth of the slot body, without the tips"),
    [P_BACK_RADIUS] = REAL("stator.back_radius_mm", OR_PREVIOUS, 0, LARGEST_MM,
                           "radius of the yoke's far surface; needs stator.yoke_mm"),
    [P_STATOR_YOKE] = SIZE("stator.yoke_mm", 0, "thickness of the stator yoke"),

    [P_ROTOR_TYPE] = CHOICE("rotor.type", 0, "kind of rotor", WORDS("surface", "inset", "salient")),
    [P_PLACEMENT] = CHOICE("rotor.placement", DEFAULTED, "inside or outside the stator",
                           WORDS("inner", "outer")),
    [P_POLES] =
        COUNT("rotor.poles", EVEN, 2, MAX_POLES, "number of magnet poles, 2p", .rotors = MAGNETS),
    [P_MAGNET_MM] = SIZE("rotor.magnet_mm", 0, "magnet thickness", .rotors = MAGNETS),
    [P_MAGNET_ARC] =
        REAL("rotor.magnet_arc", SHARE, 0, 1, "magnet arc over pole pitch", .rotors = MAGNETS),
    [P_POCKET_ARC] =
        REAL("rotor.pocket_arc", SHARE, 0, 1,
             "pocket arc over pole pitch; rotor.magnet_arc if absent", .rotors = INSET),
    [P_REMANENCE] = REAL("rotor.remanence_T", 0, 0, 5, "remanent flux density of the magnets",
                         .rotors = MAGNETS),
    [P_PERMEABILITY] =
        REAL("rotor.recoil_permeability", DEFAULTED, 1, 10, "relative permeability of the magnets",
             .fallback = 1, .rotors = MAGNETS),
    [P_MAGNETIZATION] = CHOICE("rotor.magnetization", DEFAULTED, "direction of magnetisation",
                               WORDS("radial", "parallel"), .rotors = MAGNETS),
    [P_TEETH] = COUNT("rotor.teeth", 0, 2, MAX_POLES, "number of rotor teeth", .rotors = SALIENT),
    [P_ROTOR_SLOT_RATIO] = REAL("rotor.slot_ratio", SHARE | BELOW_MAX, 0, 1,
                                "rotor slot width over tooth pitch", .rotors = SALIENT),
    [P_ROTOR_SLOT_DEPTH] =
        SIZE("rotor.slot_depth_mm", 0, "depth of the rotor slots", .rotors = SALIENT),
    [P_ROTOR_YOKE] = SIZE("rotor.yoke_mm", 0, "thickness of the rotor yoke"),

    [P_TURNS] = REAL("winding.turns", ABOVE_MIN | DEFAULTED, 0, 1e6,
                     "turns of one coil side of a phase", .fallback = 1),
    [P_FIELD_TURNS] = REAL("winding.field_turns", ABOVE_MIN, 0, 1e6,
                           "turns of one coil side of the field winding DC"),
    [P_FILL_FACTOR] = REAL("winding.fill_factor", SHARE, 0, 1, "copper area over slot area"),
    [P_PHASES] = COUNT("winding.phases", DEFAULTED, 1, MAX_PHASES,
                       "phases of a generated winding; 6 is dual three-phase", .fallback = 3),
    [P_LAYERS] =
        COUNT("winding.layers", DEFAULTED, 1, 2, "layers of a generated winding", .fallback = 2),
    [P_COIL_PITCH] =
        COUNT("winding.coil_pitch", 0, 1, MAX_SLOTS,
              "slots that a generated coil spans; slots/poles, rounded down, if absent"),
    [P_LAYOUT] = LIST("winding.layout",
                      "one list per layer, one entry per slot: \"A\", \"-B\", \"DC\" or \"\""),
    [P_ARRANGEMENT] = CHOICE("winding.layer_arrangement", DEFAULTED,
                             "layer 1 lies at the smaller angle, or nearer the gap",
                             WORDS("side_by_side", "stacked")),
    [P_CONDUCTOR] = CHOICE("winding.conductor", DEFAULTED,
                           "current spread over the slot, or in a filament at its centre",
                           WORDS("distributed", "line")),
    [P_PARALLEL_PATHS] = COUNT("winding.parallel_paths", DEFAULTED, 1, MAX_SLOTS,
                               "parallel paths of each phase", .fallback = 1),

    [P_SPEED] = REAL("operating_point.speed_rpm", 0, 0, 1e7, "rotor speed"),
    [P_CURRENT] = REAL("operating_point.current_rms_A", 0, 0, 1e8, "phase current"),
    [P_CURRENT_DENSITY] = REAL("operating_point.current_density_rms_A_mm2", OR_PREVIOUS, 0, 1e4,
                               "current density in the copper"),
    [P_CURRENT_ANGLE] = REAL("operating_point.current_angle_deg", DEFAULTED, -360, 360,
                             "electrical advance of the current on the no-load EMF"),
    [P_FIELD_CURRENT] = REAL("operating_point.field_current_A", DEFAULTED, -1e8, 1e8,
                             "current of the field winding DC"),

    [P_EVALUATIONS] = COUNT("search.evaluations", DEFAULTED | FIXED, 1, 1e15,
                            "designs that a search may evaluate", .fallback = 20000),
    [P_SEED] = COUNT("search.seed", DEFAULTED | FIXED, 0, 9007199254740991.0,
                     "seed of the search and of space-filling samples", .fallback = 1),
    [P_FRONT_SIZE] = COUNT("search.front_size", DEFAULTED | FIXED, 1, 1e9,
                           "most designs kept in the front file", .fallback = 1000),

    [P_TOLERANCE] = REAL("solver.tolerance", DEFAULTED, 1e-7, 0.1,
                         "relative accuracy of cogging and ripple", .fallback = 1e-3),
    [P_BASIS] = CHOICE(
        "solver.basis", DEFAULTED,
        "functions across an aperture; cosine is the published series, with no tail correction",
        WORDS("edge", "cosine")),
    [P_GAP_HARMONICS] =
        COUNT("solver.gap_harmonics", 0, 1, MAX_GAP_HARMONICS, "fixes N, the harmonics of the gap"),
    [P_OPENING_HARMONICS] = COUNT("solver.opening_harmonics", 0, 1, MAX_APERTURE_HARMONICS,
                                  "fixes K, the functions across a slot opening"),
    [P_SLOT_HARMONICS] = COUNT("solver.slot_harmonics", 0, 1, MAX_SLOT_HARMONICS,
                               "fixes M, the modes of a slot body"),
    [P_ROTOR_HARMONICS] =
        COUNT("solver.rotor_harmonics", 0, 1, MAX_GAP_HARMONICS,
              "fixes the functions across a rotor pocket, or the harmonics of surface magnets"),
};
