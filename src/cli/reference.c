#include "cli.h"

static int run(invocation *call) {
    flx_result *result = NULL;
    flx_status status = flx_context_set(call->context, "to", call->json ? "schema" : "markdown");
    status = status == FLX_OK ? flx_reference(call->context, &result) : status;
    call->json = false; /* with -o, the file alone gets it */
    return deliver(call, status, result, NULL);
}

const command reference_command = {
    "reference", "", "every key and metric; with --json, the JSON Schema", "", 0, 0, run};
