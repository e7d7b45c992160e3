/* Looking into a JSON tree, building one, and writing it out. */
#include "formats/json.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

cJSON *json_get(const cJSON *object, const char *key) {
    for (cJSON *item = cJSON_IsObject(object) ? object->child : NULL; item; item = item->next) {
        if (same_word(item->string, key)) {
            return item;
        }
    }
    return NULL;
}

cJSON *json_find(const cJSON *root, const char *path) {
    char head[128];
    for (size_t length = 0; root && length < sizeof head; length++) {
        head[length] = '\0';
        if (path[length] == '.' || path[length] == '\0') {
            double index = -1;
            const bool listed =
                cJSON_IsArray(root) && number_parse(head, &index) && index >= 0 && index < 1e9;
            cJSON *item = listed ? cJSON_GetArrayItem(root, (int)index) : json_get(root, head);
            if (item || path[length] == '\0') {
                return path[length] ? json_find(item, path + length + 1) : item;
            }
        }
        head[length] = path[length];
    }
    return NULL;
}

double json_number(const cJSON *item) {
    double value = 0;
    if (item && cJSON_IsNumber(item)) {
        return item->valuedouble;
    }
    return number_parse(json_string(item), &value) ? value : (double)NAN;
}

const char *json_string(const cJSON *item) {
    return item && cJSON_IsString(item) ? item->valuestring : "";
}

flx_status json_check_format(const cJSON *root, error *err) {
    const cJSON *format = json_get(root, "format");
    const double version = format && !cJSON_IsNull(format) ? json_number(format) : FORMAT_VERSION;
    if (version > FORMAT_VERSION) {
        return FAIL_KEY(err, "format",
                        "%g is newer than this release, which reads %d; upgrade fluxfront", version,
                        FORMAT_VERSION);
    }
    return version == FORMAT_VERSION ? FLX_OK
                                     : FAIL_KEY(err, "format", "unknown; give %d", FORMAT_VERSION);
}

void json_write_string(text *out, const char *string) {
    text_add(out, "\"");
    while (*string) {
        size_t plain = 0;
        while ((unsigned char)string[plain] >= ' ' && string[plain] != '"' &&
               string[plain] != '\\') {
            plain++;
        }
        text_add_bytes(out, string, plain);
        string += plain;
        if (*string) {
            text_addf(out, *string == '"' || *string == '\\' ? "\\%c" : "\\u%04x", *string);
            string++;
        }
    }
    text_add(out, "\"");
}

/* Short objects of plain values read best on one line too. */
static bool is_flat(const cJSON *item) {
    int count = 0;
    for (const cJSON *child = item->child; child; child = child->next) {
        if (child->child || (cJSON_IsObject(item) && (++count > 3 || strlen(child->string) > 8))) {
            return false;
        }
    }
    return true;
}

static void write_members(text *out, const cJSON *item, int indent) {
    const bool flat = indent < 0 || is_flat(item);
    text_add(out, cJSON_IsObject(item) ? "{" : "[");
    for (const cJSON *child = item->child; child; child = child->next) {
        if (!flat) {
            text_addf(out, "\n%*s", indent + 2, "");
        }
        if (cJSON_IsObject(item)) {
            json_write_string(out, child->string);
            text_add(out, ": ");
        }
        json_write(out, child, flat ? -1 : indent + 2);
        text_add(out, !child->next ? "" : (flat ? ", " : ","));
    }
    if (!flat) {
        text_addf(out, "\n%*s", indent, "");
    }
    text_add(out, cJSON_IsObject(item) ? "}" : "]");
}

void json_write(text *out, const cJSON *item, int indent) {
    if (cJSON_IsObject(item) || cJSON_IsArray(item)) {
        write_members(out, item, indent);
    } else if (cJSON_IsString(item)) {
        json_write_string(out, item->valuestring);
    } else if (cJSON_IsNumber(item) && isfinite(item->valuedouble)) {
        text_add_number(out, item->valuedouble);
    } else if (cJSON_IsBool(item)) {
        text_add(out, cJSON_IsTrue(item) ? "true" : "false");
    } else {
        text_add(out, "null");
    }
}

json_builder json_begin(const char *kind) {
    json_builder b = {cJSON_CreateObject(), false};
    json_put_number(&b, b.root, "format", FORMAT_VERSION);
    if (kind) {
        json_put_string(&b, b.root, "kind", kind);
    }
    return b;
}

cJSON *json_put(json_builder *b, cJSON *parent, const char *key, cJSON *item) {
    if (item && parent &&
        (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item))) {
        item->valueint = 0;
        return item;
    }
    cJSON_Delete(item);
    b->failed = true;
    return NULL;
}

cJSON *json_put_object(json_builder *b, cJSON *parent, const char *key) {
    return json_put(b, parent, key, cJSON_CreateObject());
}

cJSON *json_put_list(json_builder *b, cJSON *parent, const char *key) {
    return json_put(b, parent, key, cJSON_CreateArray());
}

void json_put_string(json_builder *b, cJSON *parent, const char *key, const char *value) {
    json_put(b, parent, key, cJSON_CreateString(value));
}

void json_put_number(json_builder *b, cJSON *parent, const char *key, double value) {
    json_put(b, parent, key, isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull());
}

void json_put_numbers(json_builder *b, cJSON *parent, const char *key, const double *values,
                      int count) {
    cJSON *list = json_put_list(b, parent, key);
    for (int i = 0; i < count; i++) {
        json_put_number(b, list, NULL, values[i] + 0.0); /* adding 0 turns -0 into 0 */
    }
}

flx_status json_finish(json_builder *b, flx_status status, cJSON **out, error *err) {
    if (status == FLX_OK && b->failed) {
        status = FAIL_MEMORY(err);
    }
    *out = status == FLX_OK ? b->root : NULL;
    if (status != FLX_OK) {
        cJSON_Delete(b->root);
    }
    return status;
}
