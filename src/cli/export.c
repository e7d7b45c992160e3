#include "cli.h"

#include <stdio.h>

static void print_files(const cJSON *result) {
    const cJSON *file = NULL;
    cJSON_ArrayForEach(file, member(result, "files")) {
        printf("wrote ");
        print_text(file->valuestring);
        printf("\n");
    }
}

static int run(invocation *call) {
    flx_result *result = NULL;
    const flx_status status = call_on_problem(call, flx_export, &result);
    const bool written = result && *flx_result_path(result);
    call->output = written ? NULL : call->output;
    return deliver(call, status, result, written ? print_files : NULL);
}

const command export_command = {"export",
                                "FILE --to FORMAT -o PATH",
                                "a design in the format of another program",
                                " set design to position steel ",
                                1,
                                1,
                                run};
