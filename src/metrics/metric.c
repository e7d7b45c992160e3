#include "metrics/metric.h"

#include "base/text.h"

enum {
    NO_LOAD = NEEDS_WINDING | NEEDS_FIELD,
    LOADED = NO_LOAD | NEEDS_CURRENT,
    INDUCTIVE = NO_LOAD | NEEDS_CONDUCTORS | NEEDS_ARMATURE,
    DRIVEN = NEEDS_WINDING | NEEDS_CURRENT,
    SURVEYED = NEEDS_SURVEY | NEEDS_FIELD | NEEDS_ARMATURE |
               NEEDS_CURRENT, /* at no load if there is no winding */
    AS_BUILT = NEEDS_SURVEY | NEEDS_FIELD | NEEDS_TOLERANCES,
    IRON_LOSS = SURVEYED | NEEDS_SPEED | NEEDS_STATOR_YOKE
};

const metric metrics[METRIC_COUNT] = {
    [M_TORQUE_MEAN] = {"torque_mean_Nm", "Torque", LOADED, "mean torque", NULL},
    [M_RIPPLE_PP] = {"torque_ripple_pp_Nm", "Torque", LOADED,
                     "torque ripple under load, peak to peak", NULL},
    [M_RIPPLE_PCT] = {"torque_ripple_pct", "Torque", LOADED, "that ripple over the mean torque",
                      "the mean torque is zero"},
    [M_COGGING] = {"cogging_pp_Nm", "Torque", NEEDS_FIELD,
                   "torque with no phase current, peak to peak", NULL},

    [M_FLUX_LINKAGE] = {"flux_linkage_Wb", "No load", NO_LOAD,
                        "amplitude of the fundamental of phase A", NULL},
    [M_EMF] = {"emf_fundamental_peak_V", "No load", NO_LOAD | NEEDS_SPEED,
               "amplitude of the fundamental EMF of phase A", NULL},
    [M_EMF_THD] = {"emf_thd_pct", "No load", NO_LOAD, "harmonics of that EMF over its fundamental",
                   "there is no EMF"},

    [M_SELF_INDUCTANCE] = {"self_inductance_H", "Inductance", INDUCTIVE,
                           "of phase A, as a mean over position", NULL},
    [M_MUTUAL_INDUCTANCE] = {"mutual_inductance_H", "Inductance", INDUCTIVE | NEEDS_PHASES,
                             "from phase A to B, as a mean over position", NULL},
    [M_LD] = {"Ld_H", "Inductance", INDUCTIVE | NEEDS_PHASES, "along the no-load flux", NULL},
    [M_LQ] = {"Lq_H", "Inductance", INDUCTIVE | NEEDS_PHASES, "across the no-load flux", NULL},

    [M_TOOTH_FLUX] = {"tooth_flux_density_T", "Loading", SURVEYED,
                      "peak under load, over teeth, their depth and position", NULL},
    [M_STATOR_YOKE_FLUX] = {"stator_yoke_flux_density_T", "Loading", SURVEYED | NEEDS_STATOR_YOKE,
                            "peak under load, as a mean across the yoke", NULL},
    [M_ROTOR_YOKE_FLUX] = {"rotor_yoke_flux_density_T", "Loading", SURVEYED | NEEDS_ROTOR_YOKE,
                           "peak under load, as a mean across the yoke", NULL},
    [M_MAGNET_FLUX] =
        {"magnet_min_flux_density_T", "Loading", SURVEYED | NEEDS_MAGNETS,
         "lowest along the magnetisation under load, in the middle 80 % of each magnet", NULL},
    [M_RADIAL_FORCE] = {"radial_force_N", "Loading", SURVEYED,
                        "peak unbalanced pull on the rotor under load", NULL},

    [M_CURRENT] = {"current_rms_A", "Drive", DRIVEN, "phase current", NULL},
    [M_CURRENT_DENSITY] = {"current_density_rms_A_mm2", "Drive", DRIVEN, "in the phases' copper",
                           NULL},
    [M_CURRENT_ANGLE] = {"current_angle_deg", "Drive", LOADED, "as given, or as \"auto\" chose it",
                         NULL},
    [M_RESISTANCE] = {"phase_resistance_ohm", "Drive", NEEDS_WINDING,
                      "with end turns, at the winding's temperature", NULL},
    [M_LINE_VOLTAGE] = {"line_voltage_peak_V", "Drive",
                        INDUCTIVE | DRIVEN | NEEDS_SPEED | NEEDS_PHASES,
                        "peak between terminals in star, with harmonics and resistance", NULL},
    [M_POWER_FACTOR] = {"power_factor", "Drive", INDUCTIVE | DRIVEN | NEEDS_SPEED,
                        "cosine of the angle from current to fundamental voltage",
                        "there is no current"},
    [M_COPPER_LOSS] = {"copper_loss_W", "Drive", DRIVEN, "of the phases and any field winding",
                       NULL},
    [M_IRON_LOSS] = {"iron_loss_W", "Drive", IRON_LOSS,
                     "of the stator's teeth and yoke, summed over harmonics", NULL},
    [M_EFFICIENCY] = {"efficiency_pct", "Drive", IRON_LOSS | DRIVEN, "with copper and iron loss",
                      "no power flows"},

    [M_MAGNET_MASS] = {"magnet_mass_kg", "Size", NEEDS_MAGNETS, "of all magnets", NULL},
    [M_ACTIVE_MASS] = {"active_mass_kg", "Size", NEEDS_STATOR_YOKE | NEEDS_ROTOR_YOKE,
                       "steel, magnets, and copper with its end turns", NULL},
    [M_OUTER_DIAMETER] = {"outer_diameter_mm", "Size", NEEDS_OUTER_YOKE, "over the outer yoke",
                          NULL},

    [M_COGGING_P95] = {"cogging_pp_p95_Nm", "As built", AS_BUILT,
                       "cogging that 95 % of rotors stay within", NULL},
    [M_RIPPLE_P95] = {"torque_ripple_pp_p95_Nm", "As built", AS_BUILT | DRIVEN,
                      "ripple that 95 % of rotors stay within", NULL},
};

int metric_find(const char *name) {
    for (int id = 0; id < METRIC_COUNT; id++) {
        if (same_word(name, metrics[id].name)) {
            return id;
        }
    }
    return -1;
}

const char *metric_obstacle(int id, const design *d, const machine *m) {
    const unsigned needs = metrics[id].needs;
    if ((needs & NEEDS_WINDING) && !m->coils.winding) {
        return "the machine has no winding; add one, with winding.fill_factor";
    }
    if ((needs & NEEDS_CURRENT) && m->coils.winding && !design_has_current(d)) {
        return "no current is given; add operating_point.current_rms_A or an alternative";
    }
    if ((needs & NEEDS_SPEED) && !design_has(d, P_SPEED)) {
        return "no speed is given; add operating_point.speed_rpm";
    }
    if ((needs & NEEDS_CONDUCTORS) && m->coils.line) {
        return "a line current has no finite inductance; set winding.conductor to \"distributed\"";
    }
    if ((needs & NEEDS_PHASES) && machine_phases(m) < 2) {
        return "the winding has a single phase; give it more";
    }
    if ((needs & NEEDS_TOLERANCES) && m->rotor.type != ROTOR_SURFACE) {
        return "scatter is modelled for surface magnets only; set rotor.type to \"surface\", or "
               "ask for the ideal value";
    }
    if ((needs & NEEDS_TOLERANCES) && !design_has_tolerances(d)) {
        return "no scatter is given; add tolerances.remanence_pct, .position_deg or .arc_deg";
    }
    if ((needs & NEEDS_MAGNETS) && !machine_has_magnets(m)) {
        return "a salient rotor has no magnets; ask for another metric";
    }
    if ((needs & (NEEDS_STATOR_YOKE | (m->direction > 0 ? NEEDS_OUTER_YOKE : 0))) &&
        m->stator.yoke == 0) {
        return "the stator's yoke is not given; add stator.yoke_mm";
    }
    if ((needs & (NEEDS_ROTOR_YOKE | (m->direction < 0 ? NEEDS_OUTER_YOKE : 0))) &&
        m->rotor.yoke == 0) {
        return "the rotor's yoke is not given; add rotor.yoke_mm";
    }
    return NULL;
}

flx_status metric_check(metric_set set, const design *d, const machine *m, error *err) {
    for (int id = 0; id < METRIC_COUNT; id++) {
        const char *obstacle = set & METRIC(id) ? metric_obstacle(id, d, m) : NULL;
        if (obstacle) {
            return FAIL_KEY(err, metrics[id].name, "not defined, because %s", obstacle);
        }
    }
    return FLX_OK;
}

unsigned metric_needs(metric_set set) {
    unsigned needs = 0;
    for (; set; set &= set - 1) {
        needs |= metrics[__builtin_ctzll(set)].needs;
    }
    return needs;
}
