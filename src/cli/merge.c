#include "cli.h"

#include <limits.h>

static int run(invocation *call) {
    flx_result *result = NULL;
    prepare_study(call);
    const flx_status status =
        flx_merge(call->context, call->operands, (size_t)call->operand_count, &result);
    return finish_study(call, status, result);
}

const command merge_command = {
    "merge", "RESULT...", "join the shards of a sweep or a search", "", 1, INT_MAX, run};
