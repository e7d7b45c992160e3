/* Pyleecan's machine files, which are in SI units, to problems. */
#ifndef FLX_FORMATS_PYLEECAN_H
#define FLX_FORMATS_PYLEECAN_H

#include "formats/document.h"
#include "study/problem.h"

/* Each approximation gets a warning. Free the problem after a failure too. */
flx_status pyleecan_import(const document *doc, const channel *warnings, problem *out, error *err);

/* For the parts of the importer. */
typedef struct {
    design *design;
    const channel *warnings;
    error *err;
    int direction;    /* +1 for an inner rotor */
    double slot_area; /* m² */
} importer;

const char *pyleecan_class(const cJSON *object);

/* A number, or `fallback` if it is absent or null. */
double pyleecan_number(const cJSON *object, const char *key, double fallback);

/* Sets a parameter to the value, rounded to 12 digits, if that is allowed. */
flx_status pyleecan_set(importer *in, int id, double value);

flx_status pyleecan_stator(importer *in, const cJSON *stator);
flx_status pyleecan_rotor(importer *in, const cJSON *rotor);
flx_status pyleecan_winding(importer *in, const cJSON *coils);

#endif
