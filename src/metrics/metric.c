#include "metrics/metric.h"

#include "base/text.h"

enum {
    NO_LOAD = NEEDS_WINDING | NEEDS_FIELD,
    LOADED = NO_LOAD | NEEDS_CURRENT,
    INDUCTIVE = NO_LOAD | NEEDS_CONDUCTORS | NEEDS_ARMATURE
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

    [M_CURRENT] = {"current_rms_A", "Drive", NEEDS_WINDING | NEEDS_CURRENT, "phase current", NULL},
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
    for (int id = 0; id < METRIC_COUNT; id++) {
        needs |= set & METRIC(id) ? metrics[id].needs : 0;
    }
    return needs;
}
