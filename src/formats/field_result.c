#include "formats/design_result.h"

#include "base/number.h"
#include "metrics/snapshot.h"

#include <string.h>

static flx_status read_current(const machine *m, char *entry, double *currents, bool *seen,
                               error *err) {
    char *equals = strchr(entry, '=');
    double value = 0;
    if (!equals || !number_parse(equals + 1, &value) || fabs(value) > parameters[P_CURRENT].max) {
        return FAIL(err, FLX_BAD_INPUT,
                    "currents: cannot read \"%s\"; write amperes with a decimal point, "
                    "as in A=10,B=-2.5,DC=2",
                    entry);
    }
    *equals = '\0';
    const char *name = entry + strspn(entry, " ");
    for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
        if (same_word(name, layout_circuit_name(&m->coils.winding->layout, circuit))) {
            currents[circuit] = value;
            const bool repeated = seen[circuit];
            seen[circuit] = true;
            return repeated ? FAIL(err, FLX_BAD_INPUT, "currents: %s is repeated; keep one", name)
                            : FLX_OK;
        }
    }
    error_set(err, NULL, "currents: the machine has no circuit \"%s\"; %s", name,
              m->coils.winding ? "it has" : "give it a winding");
    for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
        error_append(err, "%s %s", circuit ? "," : "",
                     layout_circuit_name(&m->coils.winding->layout, circuit));
    }
    return FLX_BAD_INPUT;
}

static flx_status read_currents(const machine *m, const char *list, double *currents, error *err) {
    bool seen[MAX_CIRCUITS] = {0};
    while (list && *list) {
        const size_t length = strcspn(list, ",");
        char entry[400];
        format_text(entry, sizeof entry, "%.*s", (int)(length < sizeof entry ? length : 0), list);
        TRY(read_current(m, entry, currents, seen, err));
        list += length + (list[length] == ',');
    }
    return FLX_OK;
}

static flx_status put_circle(json_builder *b, evaluator *e, const snapshot *shot, double radius,
                             int count, error *err) {
    const matrix rows = take_matrix(&e->workspace, TRACES + 2, count);
    if (!rows.at) {
        return FAIL_MEMORY(err);
    }
    double *degrees = row_of(rows, TRACES);
    double *angle = row_of(rows, TRACES + 1);
    for (int i = 0; i < count; i++) {
        degrees[i] = 360.0 * i / count;
        angle[i] = degrees[i] * DEGREE;
    }
    double *const traces[TRACES] = {row_of(rows, POTENTIAL), row_of(rows, ALONG),
                                    row_of(rows, ACROSS)};
    TRY(snapshot_sample(e, shot, radius, angle, count, traces, err));
    json_put_numbers(b, b->root, "theta_deg", degrees, count);
    json_put_numbers(b, b->root, "Br_T", traces[ALONG], count);
    json_put_numbers(b, b->root, "Bt_T", traces[ACROSS], count);
    json_put_numbers(b, b->root, "A_Wb_m", traces[POTENTIAL], count);
    return FLX_OK;
}

static flx_status put_field(json_builder *b, evaluator *e, const design *d,
                            const field_request *request, error *err) {
    const machine *m = &e->machine;
    TRY(machine_build(d, &e->windings, &e->machine, err));
    double currents[MAX_CIRCUITS] = {0};
    TRY(read_currents(m, request->currents, currents, err));
    const double radius = isnan(request->radius)
                              ? (m->stator.bore_radius + m->rotor.face_radius) / 2
                              : request->radius;
    snapshot shot;
    TRY(snapshot_take(e, d, request->position, currents, snapshot_clearance(m, radius), &shot,
                      err));
    json_put_number(b, b->root, "position_deg", round(request->position / DEGREE * 1e10) / 1e10);
    json_put_number(b, b->root, "radius_mm", round(radius / MILLIMETRE * 1e10) / 1e10);
    json_put_number(b, b->root, "torque_Nm", shot.torque + 0.0);
    cJSON *linkages = json_put_object(b, b->root, "flux_linkage_Wb");
    for (int circuit = 0; circuit < machine_circuits(m); circuit++) {
        if (!isnan(shot.linkage[circuit])) {
            json_put_number(b, linkages, layout_circuit_name(&m->coils.winding->layout, circuit),
                            shot.linkage[circuit]);
        }
    }
    return put_circle(b, e, &shot, radius, request->points, err);
}

flx_status field_json(const design *d, const field_request *request, cJSON **out, error *err) {
    evaluator e;
    evaluator_start(&e);
    json_builder b = json_begin("field");
    const flx_status status = put_field(&b, &e, d, request, err);
    evaluator_free(&e);
    return json_finish(&b, status, out, err);
}
