#include "cli.h"

static int run(invocation *call) {
    flx_problem *problem = NULL;
    const flx_status status = flx_problem_import(call->context, call->operands[0], &problem);
    return deliver_problem(call, status, problem,
                           "Pyleecan's machines have no operating point: replace the 1000 rpm and "
                           "5 A/mm2, add variables and objectives");
}

const command import_command = {
    "import", "MACHINE.json -o FILE", "a problem file from a Pyleecan machine", " set ", 1, 1, run};
