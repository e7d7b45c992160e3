import os
import pty
import subprocess

from support import EXAMPLE, PROGRAM, Case, costs, dominates, load, settings


class Optimize(Case):
    def front(self, values=None, *more):
        return self.result("optimize", EXAMPLE, "--evaluations", 1500, *settings(values or {}),
                           *more)

    def test_the_front_is_sorted_undominated_and_true(self):
        shown = self.run_command("optimize", EXAMPLE, "--evaluations", 1500).stdout
        self.assertIn("results/spm-6s4p-front.json", shown)
        path = self.folder / "results" / "spm-6s4p-front.json"
        front = load(path)
        self.assertEqual((front["kind"], front["problem"]), ("front", load(EXAMPLE)))
        self.assertEqual((front["run"]["evaluations"], front["run"]["finished"]), (1500, True))
        points = costs(front)
        self.assertGreater(len(points), 50)
        self.assertEqual(points, sorted(points))
        self.assertFalse(any(dominates(a, b) for a in points for b in points))
        for number in range(1, len(points), 17):
            alone = self.result("evaluate", path, "--design", number)["metrics"]
            for name, value in front["designs"][number - 1]["metrics"].items():
                self.assertEqual(alone[name], value)

    def test_it_finds_the_known_cogging_null(self):
        best, = self.front({
            "stator.bore_radius_mm": 28, "objectives": [{"minimize": "cogging_pp_Nm"}],
            "variables": {"rotor.magnet_arc": {"min": 0.55, "max": 0.95}}})["designs"]
        self.assert_close(best["variables"]["rotor.magnet_arc"], 0.707, 0, 1e-3)
        self.assert_close(best["metrics"]["cogging_pp_Nm"], 0.224, 0, 1e-3)

    def test_the_seed_decides_and_the_threads_do_not(self):
        one = self.front({}, "--threads", 1)["designs"]
        self.assertEqual(self.front({}, "--threads", 7)["designs"], one)
        self.assertNotEqual(self.front({}, "--seed", 2)["designs"], one)

    def test_counts_and_choices_mix_with_ranges(self):
        designs = self.front({
            "winding.layout": None, "outputs": ["Ld_H"],
            "constraints": {"emf_thd_pct": {"max": 10}},
            "variables.stator.slots": {"values": [6, 7, 9, 12]},
            "variables.rotor.poles": {"min": 4, "max": 10},
            "variables.rotor.magnetization": {"values": ["radial", "parallel"]},
            "stator.slot_ratio": 0.5})["designs"]
        for design in designs:
            self.assertIn(design["variables"]["stator.slots"], (6, 9, 12))
            self.assertIn(design["variables"]["rotor.poles"], (4, 6, 8, 10))
            self.assertIn(design["variables"]["rotor.magnetization"], ("radial", "parallel"))
            self.assertLessEqual(design["metrics"]["emf_thd_pct"], 10)
            self.assertEqual(len(design["metrics"]), 5)
        self.assertLess(min(design["metrics"]["cogging_pp_Nm"] for design in designs), 0.01,
                        "six slots and four poles cannot cog so little")

    def test_designs_that_cannot_exist_are_passed_over(self):
        designs = self.front({"variables.rotor.magnet_mm": {"min": 1, "max": 200}})["designs"]
        self.assertLess(max(design["variables"]["rotor.magnet_mm"] for design in designs), 31)

    def test_front_size_keeps_the_extremes(self):
        whole, thin = costs(self.front()), costs(self.front({"search.front_size": 12}))
        self.assertEqual(len(thin), 12)
        self.assertLessEqual(set(thin), set(whole))
        self.assertEqual([*map(min, zip(*thin))], [*map(min, zip(*whole))])

    def test_no_feasible_design(self):
        limits = {"torque_mean_Nm": {"min": 50}, "cogging_pp_Nm": {"max": 100}}
        message = self.refused(
            ["optimize", EXAMPLE, "--evaluations", 500, *settings({"constraints": limits})],
            "torque_mean_Nm: 10.", "below its min 50", "rotor.magnet_arc = ", status=3)
        self.assertNotIn("cogging_pp_Nm", message)

    def test_a_fault_that_no_variable_cures_is_bad_input(self):
        for values, key in (({"winding.fill_factor": None}, "winding.fill_factor"),
                            ({"stator.slot_deg": 70}, "stator.slot_deg"),
                            ({"operating_point": None}, "torque_mean_Nm"),
                            ({"objectives": None}, "objectives"),
                            ({"variables": None}, "variables")):
            self.refused(["optimize", EXAMPLE, *settings(values)], key)

    def test_time_replaces_the_budget_and_progress_suits_its_reader(self):
        words = ["optimize", EXAMPLE, "--time", "1s", "--set", "search.evaluations=10"]
        done = self.run_command(*words)
        self.assertRegex(done.stderr, r"designs, \d+/s, 0:00:0\d left; front of \d+; best torque")
        self.assertNotIn("\033", done.stderr)
        self.assertGreater(load(self.folder / "results/spm-6s4p-front.json")["run"]["evaluations"],
                           10)
        screen, terminal = pty.openpty()
        subprocess.run([PROGRAM, *map(str, words)], cwd=self.folder, stderr=terminal,
                       stdout=subprocess.DEVNULL, check=True)
        self.assertIn(b"\033[K", os.read(screen, 65536))
        os.close(screen)
        os.close(terminal)
