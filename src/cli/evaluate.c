#include "cli.h"

#include <stdio.h>

static void print_table(const cJSON *result) {
    const cJSON *accuracy = member(result, "accuracy");
    const char *name = cJSON_GetStringValue(member(result, "name"));
    if (name) {
        print_text(name);
        printf("\n\n");
    }
    printf("%-28s %13s  %s\n", "metric", "value", "estimated error");
    const cJSON *metric = NULL;
    cJSON_ArrayForEach(metric, member(result, "metrics")) {
        const double error = number_of(member(accuracy, "estimated_error"), metric->string);
        printf("%-28s %13.6g", metric->string, metric->valuedouble);
        if (error > 0) {
            printf("  %.1e", error);
        }
        printf("\n");
    }
    printf("\nharmonics: gap %g, opening %g, slot %g, rotor %g\n",
           number_of(accuracy, "gap_harmonics"), number_of(accuracy, "opening_harmonics"),
           number_of(accuracy, "slot_harmonics"), number_of(accuracy, "rotor_harmonics"));
}

static int run(invocation *call) {
    flx_result *result = NULL;
    const flx_status status = call_on_problem(call, flx_evaluate, &result);
    return deliver(call, status, result, print_table);
}

const command evaluate_command = {
    "evaluate", "FILE", "metrics and waveforms of one design", " set design ", 1, 1, run};
