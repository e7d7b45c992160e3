/* JSON through cJSON, without its traps: lenient and located on the way in, exact on the way out.
 */
#ifndef FLX_FORMATS_JSON_H
#define FLX_FORMATS_JSON_H

#include "base/text.h"

#include <cjson/cJSON.h>

enum { JSON_MAX_BYTES = 8 << 20, JSON_MAX_DEPTH = 32, FORMAT_VERSION = 1 };

typedef struct {
    const char *name; /* of the file, for messages */
    const char *at, *end;
    int line;
} json_cursor;

/* Reads one value and moves past it. Accepts comments, trailing commas and Windows-1252; refuses
 * repeated keys. If `designs` is given, a top-level list "designs" is left empty and unread, at any
 * size, and `designs` is set to its first element. */
flx_status json_read(json_cursor *cursor, json_cursor *designs, cJSON **out, error *err);

/* Moves past blanks, comments and one comma. Returns the next character, or 0 at the end. */
char json_skip(json_cursor *cursor);

/* The line of a member that json_read made; 0 for any other. */
static inline int json_line(const cJSON *item) {
    return item->valueint;
}

/* A member in any letter case, or NULL. `object` may be anything, or NULL. */
cJSON *json_get(const cJSON *object, const char *key);

/* The same along a dotted path. Keys may hold dots, and a list takes an index. */
cJSON *json_find(const cJSON *root, const char *path);

/* A number, quoted or not; else NaN. And a string; else "". */
double json_number(const cJSON *item);
const char *json_string(const cJSON *item);

/* Refuses a document whose "format" is newer than this release knows. */
flx_status json_check_format(const cJSON *root, error *err);

void json_write_string(text *out, const char *string);

/* With `indent` below 0, on one line. Lists of plain values always stay on one line. */
void json_write(text *out, const cJSON *item, int indent);

/* A tree under construction. A failed allocation sets `failed`, to be checked once. */
typedef struct {
    cJSON *root;
    bool failed;
} json_builder;

/* Starts an object with "format", and "kind" unless that is NULL. */
json_builder json_begin(const char *kind);

/* Adds to an object, or with no key to a list. Each returns the item, or NULL. */
cJSON *json_put(json_builder *b, cJSON *parent, const char *key, cJSON *item);
cJSON *json_put_object(json_builder *b, cJSON *parent, const char *key);
cJSON *json_put_list(json_builder *b, cJSON *parent, const char *key);
void json_put_string(json_builder *b, cJSON *parent, const char *key, const char *value);
void json_put_number(json_builder *b, cJSON *parent, const char *key,
                     double value); /* NaN is null */
void json_put_numbers(json_builder *b, cJSON *parent, const char *key, const double *values,
                      int count);

/* Hands over the tree, or frees it if `status` or an allocation failed. */
flx_status json_finish(json_builder *b, flx_status status, cJSON **out, error *err);

#endif
