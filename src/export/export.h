/* A design in the formats of other programs. */
#ifndef FLX_EXPORT_EXPORT_H
#define FLX_EXPORT_EXPORT_H

#include "base/text.h"
#include "machine/design.h"

typedef struct {
    const design *design;
    const char *name;   /* the user's, or NULL */
    const char *output; /* or NULL */
    double position;
    bool steel, force;
    const channel *warnings;
} export_request;

/* A format of one file only fills `contents`. A format of several writes them, sets `written` to
 * the path of the main one, and fills `contents` with a JSON list of them. */
flx_status export_design(const char *format, const export_request *request, text *contents,
                         text *written, error *err);

#endif
