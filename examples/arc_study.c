/* Prints mean torque and cogging for a few magnet arcs.
 *   cc arc_study.c $(pkg-config --cflags --libs fluxfront) -o arc_study */
#include <fluxfront.h>
#include <locale.h>
#include <stdio.h>

static flx_status print_arc(flx_context *context, flx_problem *problem, const char *arc) {
    flx_result *result = NULL;
    double torque = 0;
    double cogging = 0;
    flx_status status = flx_problem_set(context, problem, "rotor.magnet_arc", arc);
    if (status == FLX_OK) {
        status = flx_evaluate(context, problem, &result);
    }
    if (status == FLX_OK) {
        status = flx_result_number(context, result, "metrics.torque_mean_Nm", &torque);
    }
    if (status == FLX_OK) {
        status = flx_result_number(context, result, "metrics.cogging_pp_Nm", &cogging);
    }
    if (status == FLX_OK) {
        printf("arc %s: %.4f Nm, cogging %.4f Nm\n", arc, torque, cogging);
    }
    flx_result_free(result);
    return status;
}

int main(int argc, char **argv) {
    static const char *const arcs[] = {"0.7", "0.85", "1"};
    flx_context *context = flx_context_new();
    flx_problem *problem = NULL;
    setlocale(LC_ALL, ""); /* for our own printing; the library ignores it */
    if (!context) {
        return FLX_SYSTEM_ERROR;
    }
    flx_status status = argc > 1 ? flx_problem_read(context, argv[1], &problem)
                                 : flx_problem_example(context, "surface", &problem);
    for (int i = 0; i < 3 && status == FLX_OK; i++) {
        status = print_arc(context, problem, arcs[i]);
    }
    if (status != FLX_OK) {
        fprintf(stderr, "%s\n", flx_context_message(context));
    }
    flx_problem_free(problem);
    flx_context_free(context);
    return (int)status;
}
