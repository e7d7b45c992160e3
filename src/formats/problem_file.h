/* Problems to and from JSON. */
#ifndef FLX_FORMATS_PROBLEM_FILE_H
#define FLX_FORMATS_PROBLEM_FILE_H

#include "formats/json.h"
#include "study/problem.h"

/* Checks every key on its own; whether they fit together is for the machine to say. `source` names
 * the file in messages. Free the problem after a failure too. */
flx_status problem_from_json(const cJSON *root, const char *source, problem *out, error *err);

/* Adds the keys that were given, in their standard spelling and order, to `object`. */
void problem_to_json(json_builder *b, cJSON *object, const problem *p);

/* Sets one key to a copy of `value`, or removes it for null. A failure changes nothing. */
flx_status problem_set(problem *p, const char *path, const cJSON *value, error *err);

/* Puts the file and the line of the key at fault before the message. */
void problem_locate_error(const problem *p, const char *source, error *err);

/* A parameter's value as JSON: a number, or a word. */
cJSON *parameter_to_json(int id, double value);
void layout_to_json(json_builder *b, cJSON *parent, const layout *l);
void list_to_json(json_builder *b, cJSON *parent, int id, const design *d);

/* For the parts of the reader. */
typedef struct {
    problem *problem;
    const cJSON *at; /* the item being read, whose line a message names */
    error *err;
} problem_reader;

flx_status read_value(problem_reader *r, int id, const cJSON *item, double *value);
flx_status read_number(problem_reader *r, const char *key, const cJSON *item, double *value);
flx_status read_list(problem_reader *r, int id, const cJSON *item);
flx_status read_variables(problem_reader *r, const cJSON *item);
flx_status read_objectives(problem_reader *r, const cJSON *item);
flx_status read_constraints(problem_reader *r, const cJSON *item);
flx_status read_outputs(problem_reader *r, const cJSON *item);
flx_status refuse_unknown_key(const char *path, error *err);

/* Refuses any member of `object` but the NULL-terminated `allowed`. */
flx_status check_members(problem_reader *r, const char *key, const cJSON *object,
                         const char *const *allowed);

#endif
