/* The tables of parameters and of metrics, for people and for editors. */
#ifndef FLX_FORMATS_REFERENCE_H
#define FLX_FORMATS_REFERENCE_H

#include "formats/json.h"

void reference_markdown(text *out);

/* A JSON Schema of problem files in their standard spelling. */
flx_status reference_schema(cJSON **out, error *err);

#endif
