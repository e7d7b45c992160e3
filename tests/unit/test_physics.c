/* Properties that every machine has, on seeded random ones of every type. */
#include "check.h"
#include "random_machine.h"

#include "base/number.h"
#include "metrics/assessment.h"
#include "metrics/groups.h"
#include "metrics/snapshot.h"

enum { MACHINES = 45 };
#define WIDEST 14.0

static evaluator first, second;
static error err;

static design solved(int index) {
    const design d = random_machine(index, WIDEST);
    require(evaluator_run(&first, &d, 0, ALL_METRICS, &err) == FLX_OK);
    return d;
}

static void assert_same_metrics(double tolerance) {
    for (int id = 0; id < METRIC_COUNT; id++) {
        const double allowed = allowed_error(&first, id);
        if (!isnan(allowed)) {
            assert_near(second.value[id], first.value[id], tolerance * allowed);
        }
    }
}

TEST(tolerance_is_met_and_the_stated_error_is_not_optimistic) {
    for (int index = 0; index < 2 * MACHINES; index++) {
        const design d = solved(index);
        require(solve_converged(&second, &d, &err) == FLX_OK);
        assert_same_metrics(1);
        assessment a;
        require(assessment_run(&a, &d, 0, 1, NULL, &err) == FLX_OK);
        for (int id = 0; id <= M_LQ; id++) {
            if (!isnan(a.result->value[id])) {
                assert_near(a.result->value[id], second.value[id], a.error[id]);
            }
        }
        assessment_free(&a);
    }
}

/* 15 slots and 38 poles: the ripple comes from waves much shorter than an opening. */
TEST(tolerance_is_met_with_many_poles_to_a_slot) {
    const design d = random_machine(61029, 30);
    require(evaluator_run(&first, &d, 0, ALL_METRICS, &err) == FLX_OK);
    require(first.machine.rotor.count > 2 * first.machine.stator.slots);
    require(solve_converged(&second, &d, &err) == FLX_OK);
    assert_same_metrics(1);
}

TEST(a_metric_does_not_depend_on_others_or_on_threads) {
    second.workspace.grain = 1; /* so that even these small machines are shared out */
    for (int index = 0; index < MACHINES; index++) {
        const design d = solved(index);
        second.threads = 1 + index % 4;
        for (int id = index % 5; id < METRIC_COUNT; id += 5) {
            require(evaluator_run(&second, &d, 0, METRIC(id), &err) == FLX_OK);
            assert_memory_equal(&second.value[id], &first.value[id], sizeof(double));
        }
    }
    second.threads = 1;
}

/* Every class is solved, and the rotor is put at each position in turn: no renumbering, no mirror
 * image, no series. Torque comes from Maxwell's stress, and the response's from the co-energy. */
TEST(direct_solves_without_symmetries_agree_with_the_response) {
    for (int index = 0; index < MACHINES; index++) {
        const design d = solved(index);
        resolution r = first.solver.resolution;
        r.every_class = true;
        second.machine = first.machine;
        require(evaluator_run_at(&second, &d, &r, ALL_METRICS, &err) == FLX_OK);
        assert_same_metrics(1e-2);
        const double position[LANES] = {0.37 + index, -1.9, 4.4};
        double torque[LANES];
        series_values(&first.workspace, &first.torque, position, 3, torque);
        for (int i = 0; i < 3; i++) {
            const excitation e = drive_at(&first.drive, position[i]);
            state st;
            require(solver_move(&second.solver, position[i], &err) == FLX_OK);
            require(solver_state(&second.solver, &e, &st, &err) == FLX_OK);
            assert_near(state_torque(&second.solver, &st), torque[i],
                        allowed_error(&first, M_RIPPLE_PP));
        }
    }
}

static snapshot shot_at(const design *d, double position, const double *currents) {
    snapshot shot;
    require(snapshot_take(&first, d, position, currents, first.machine.gap / 2, &shot, &err) ==
            FLX_OK);
    return shot;
}

/* With the magnets off, W' = ½ Σ ψ i. */
TEST(torque_is_the_derivative_of_co_energy) {
    static const double currents[MAX_CIRCUITS] = {30, -12, 5, 17, -8, 21};
    for (int index = 1; index < MACHINES / 2; index += index % 3 == 1 ? 1 : 2) {
        const design d = solved(index);
        first.machine.rotor.remanence = 0;
        const double step = 1e-3 * first.machine.gap;
        double energy[2] = {0};
        for (int side = 0; side < 2; side++) {
            const snapshot shot = shot_at(&d, index + (side ? step : -step), currents);
            for (int circuit = 0; circuit < machine_circuits(&first.machine); circuit++) {
                energy[side] += shot.linkage[circuit] * currents[circuit] / 2;
            }
        }
        const double torque = shot_at(&d, index, currents).torque;
        assert_near((energy[1] - energy[0]) / (2 * step), torque,
                    1e-5 * fabs(torque) + 1e-7 * energy[0]);
    }
}

TEST(inductances_are_symmetric) {
    for (int index = 0; index < MACHINES / 3; index++) {
        const design d = solved(index);
        first.machine.rotor.remanence = 0;
        const int last = machine_circuits(&first.machine) - 1;
        double currents[2][MAX_CIRCUITS] = {{1}};
        currents[1][last] = 1;
        const snapshot from_first = shot_at(&d, index, currents[0]);
        const snapshot from_last = shot_at(&d, index, currents[1]);
        assert_true(from_first.linkage[0] > 0);
        assert_near(from_first.linkage[last], from_last.linkage[0],
                    1e-9 * sqrt(from_first.linkage[0] * from_last.linkage[last]));
    }
}

TEST(cogging_does_no_work) {
    enum { POINTS = 37 };
    for (int index = 0; index < MACHINES / 3; index++) {
        solved(index);
        const drive idle = drive_without_load(&first.drive);
        const excitation e = drive_at(&idle, 0);
        double mean = 0;
        for (int i = 0; i < POINTS; i++) {
            state st;
            require(solver_move(&first.solver,
                                0.1 + 2 * PI * i / (POINTS * int_max(first.cogging.step, 1)),
                                &err) == FLX_OK);
            require(solver_state(&first.solver, &e, &st, &err) == FLX_OK);
            mean += state_torque(&first.solver, &st) / POINTS;
        }
        assert_near(mean, 0, 1e-4 * first.value[M_COGGING] + torque_floor(&first));
    }
}

/* At the same flux density, torque goes as size³, flux linkage as size² and inductance as size. */
TEST(results_scale_with_size) {
    static const int lengths[] = {P_LENGTH,     P_AIRGAP,      P_BORE_RADIUS,  P_OPENING_DEPTH,
                                  P_SLOT_DEPTH, P_STATOR_YOKE, P_MAGNET_MM,    P_ROTOR_SLOT_DEPTH,
                                  P_ROTOR_YOKE, P_NOTCH_DEPTH, P_FIELD_CURRENT};
    static const int powers[][2] = {{M_TORQUE_MEAN, 3},  {M_RIPPLE_PP, 3}, {M_COGGING, 3},
                                    {M_FLUX_LINKAGE, 2}, {M_LD, 1},        {M_LQ, 1}};
    for (int index = 0; index < MACHINES; index++) {
        design d = solved(index);
        for (size_t i = 0; i < sizeof lengths / sizeof *lengths; i++) {
            d.value[lengths[i]] *= 3;
        }
        d.value[P_CURRENT_DENSITY] /= 3;
        require(evaluator_run(&second, &d, 0, ALL_METRICS, &err) == FLX_OK);
        for (size_t i = 0; i < sizeof powers / sizeof *powers; i++) {
            const int id = powers[i][0];
            assert_near(second.value[id] / pow(3, powers[i][1]), first.value[id],
                        1e-2 * allowed_error(&first, id));
        }
    }
}

TEST(mean_torque_follows_the_dq_model) {
    for (int index = 0; index < MACHINES; index += 3) { /* surface magnets */
        const design d = solved(index);
        const double *v = first.value;
        const double expected = machine_phases(&first.machine) / sqrt(2) *
                                machine_periods(&first.machine) * v[M_FLUX_LINKAGE] * v[M_CURRENT] *
                                cos(d.value[P_CURRENT_ANGLE] * DEGREE);
        assert_near(v[M_TORQUE_MEAN], expected, 1e-9 * fabs(expected));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tolerance_is_met_and_the_stated_error_is_not_optimistic),
        cmocka_unit_test(tolerance_is_met_with_many_poles_to_a_slot),
        cmocka_unit_test(a_metric_does_not_depend_on_others_or_on_threads),
        cmocka_unit_test(direct_solves_without_symmetries_agree_with_the_response),
        cmocka_unit_test(torque_is_the_derivative_of_co_energy),
        cmocka_unit_test(inductances_are_symmetric),
        cmocka_unit_test(cogging_does_no_work),
        cmocka_unit_test(results_scale_with_size),
        cmocka_unit_test(mean_torque_follows_the_dq_model)};
    evaluator_start(&first);
    evaluator_start(&second);
    const int failures = cmocka_run_group_tests(tests, NULL, NULL);
    evaluator_free(&first);
    evaluator_free(&second);
    return failures;
}
