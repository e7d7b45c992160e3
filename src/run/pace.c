#include "run/run.h"

pace pace_start(const run_record *earlier) {
    const double now = team_clock();
    return (pace){now, earlier->seconds, earlier->evaluations, now + 0.25, now + 0.5};
}

double pace_seconds(const pace *p) {
    return p->earlier_seconds + team_clock() - p->started;
}

bool pace_report_due(pace *p) {
    const double now = team_clock();
    const bool due = now >= p->next_report;
    p->next_report = due ? now + 0.25 : p->next_report;
    return due;
}

bool pace_save_due(const pace *p) {
    return team_clock() >= p->next_save;
}

/* Often at first, then once a minute, and never for more than a twentieth of the time. */
void pace_saved(pace *p, double began) {
    const double now = team_clock();
    p->next_save = now + fmax(20 * (now - began), fmin(0.5 + (now - p->started) / 4, 60));
}

void pace_describe(const pace *p, double done, double total, double deadline, text *out) {
    const double now = team_clock();
    const double rate = (done - p->earlier_done) / (now - p->started);
    const double left = fmax(0, fmin(fmin((total - done) / rate, deadline - now), 1e9));
    const long seconds = lround(left);
    text_addf(out, isinf(total) ? "%.0f" : "%.0f of %.0f", done, total);
    text_addf(out, rate < 100 ? " designs, %.2g/s" : " designs, %.0f/s", rate);
    text_addf(out, ", %ld:%02ld:%02ld left", seconds / 3600, seconds / 60 % 60, seconds % 60);
}
