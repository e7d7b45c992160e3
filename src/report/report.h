/* One HTML file for a front, a sweep or a single design. */
#ifndef FLX_REPORT_REPORT_H
#define FLX_REPORT_REPORT_H

#include "formats/document.h"
#include "study/problem.h"

#include <stdatomic.h>

typedef struct {
    const problem *problem;
    const document *source; /* its designs are shown, unless it has none or `design` is set */
    int design;             /* the one taken from the source into problem->base, or 0 */
    int threads;
    const channel *warnings, *progress;
    const atomic_bool *cancelled;
} report_request;

flx_status report_html(const report_request *request, text *out, error *err);

#endif
