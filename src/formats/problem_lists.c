/* The parameters that are lists. */
#include "formats/problem_file.h"

#include "base/number.h"

#include <stdlib.h>

static flx_status read_layer(problem_reader *r, const cJSON *list, layout *l) {
    const char *key = parameters[P_LAYOUT].path;
    const int slots = cJSON_IsArray(list) ? cJSON_GetArraySize(list) : 0;
    if (l->layers == 2 || slots < 1 || slots > MAX_SLOTS) {
        return FAIL_KEY(r->err, key,
                        "expected one or two lists, each with an entry per slot (at most %d), "
                        "such as [[\"A\", \"-A\", ...]]",
                        MAX_SLOTS);
    }
    if (l->layers == 1 && slots != l->slots) {
        return FAIL_KEY(r->err, key, "its layers have %d and %d entries; give each one per slot",
                        l->slots, slots);
    }
    l->slots = 0;
    for (const cJSON *entry = list->child; entry; entry = entry->next) {
        short *coil_side = &l->side[l->layers][l->slots++];
        if (!(cJSON_IsString(entry) || cJSON_IsNull(entry)) ||
            !layout_parse_side(json_string(entry), coil_side)) {
            return FAIL_KEY(r->err, key,
                            "slot %d of layer %d is not a coil side; give \"A\", \"-B\" and so "
                            "on, \"DC\", \"-DC\" or \"\"",
                            l->slots, l->layers + 1);
        }
        l->has_field |= abs(*coil_side) == FIELD_SIDE;
        l->phases = abs(*coil_side) == FIELD_SIDE ? l->phases : int_max(l->phases, abs(*coil_side));
    }
    l->layers++;
    return FLX_OK;
}

static flx_status read_layout(problem_reader *r, const cJSON *item) {
    layout *l = calloc(1, sizeof *l);
    if (!l) {
        return FAIL_MEMORY(r->err);
    }
    r->problem->base.layout = l;
    if (!cJSON_IsArray(item) || !cJSON_IsArray(item->child)) { /* one layer needs no outer list */
        TRY(read_layer(r, item, l));
    } else {
        for (const cJSON *layer = item->child; layer; layer = layer->next) {
            TRY(read_layer(r, layer, l));
        }
    }
    return l->phases > 0
               ? FLX_OK
               : FAIL_KEY(r->err, parameters[P_LAYOUT].path, "has no phase; add \"A\" and \"-A\"");
}

flx_status read_list(problem_reader *r, int id, const cJSON *item) {
    (void)id;
    return read_layout(r, item);
}

void layout_to_json(json_builder *b, cJSON *parent, const layout *l) {
    cJSON *layers = json_put_list(b, parent, "layout");
    for (int layer = 0; layer < l->layers; layer++) {
        cJSON *list = json_put_list(b, layers, NULL);
        for (int slot = 0; slot < l->slots; slot++) {
            json_put_string(b, list, NULL, layout_side_name(l->side[layer][slot]));
        }
    }
}

void list_to_json(json_builder *b, cJSON *parent, int id, const design *d) {
    (void)id;
    layout_to_json(b, parent, d->layout);
}
