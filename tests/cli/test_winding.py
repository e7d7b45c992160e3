import csv
import math
import unittest

from support import OUTSIDE, Case, load, reference, settings


class Winding(Case):
    def winding(self, slots, poles, *more):
        return self.result("winding", "--slots", slots, "--poles", poles, *more)

    def test_factors_of_integer_slot_windings_follow_the_closed_form(self):
        for phases, per_pole, pitch in ((3, 2, 5), (3, 4, 10), (5, 2, 9), (6, 1, 6), (6, 2, 11)):
            slots = 4 * phases * per_pole
            found = self.winding(slots, 4, "--phases", phases, "--coil-pitch", pitch)
            factors = {h["electrical_order"]: h["winding_factor"] for h in found["harmonics"]}
            for order in (1, 7):
                angle = order * math.pi / (phases * per_pole)
                spread = math.sin(per_pole * angle / 2) / (per_pole * math.sin(angle / 2))
                self.assert_close(factors[order], abs(spread * math.sin(pitch * angle / 2)), 1e-12)
            self.assertEqual(found["winding_factor"], factors[1])

    def test_generated_layouts_are_the_published_ones(self):
        for name in ("spm-12s10p", "spm-9s6p-radial", "outrunner-12s14p", "inset-15s4p"):
            problem = load(reference(name))
            found = self.winding(problem["stator"]["slots"], problem["rotor"]["poles"])
            self.assertEqual(found["layout"], problem["winding"]["layout"])
        for name in ("fesf-24s10t", "fesf-18s11t"):
            self.assertEqual(self.metrics(reference(name), {"winding.layout": None})["Ld_H"],
                             self.metrics(reference(name))["Ld_H"])

    def test_dual_three_phase_cancels_the_sixth_harmonic_of_torque(self):
        def sixth(phases):
            waves = self.result("evaluate", reference("spm-12s2p"), *settings({
                "winding.layout": None, "winding.phases": phases}))["waveforms"]["torque_Nm"]
            turn = [complex(math.cos(x), math.sin(x))
                    for x in (12 * math.pi * i / len(waves) for i in range(len(waves)))]
            return abs(sum(t * z for t, z in zip(waves, turn))) / sum(waves)
        self.assertGreater(sixth(3), 1e-3)
        self.assertLess(sixth(6), 1e-9)

    def test_an_impossible_combination_names_ones_that_work(self):
        self.refused(["winding", "--slots", 12, "--poles", 12], "9 or 18 slots", "10 or 14 poles")
        self.refused(["winding", "--slots", 9, "--poles", 8, "--layers", 1], "2 as winding.layers")

    def test_unbalanced_layouts_are_refused(self):
        for layer, phrase in ((["A", "A", "C", "-C", "B", "-B"], 'of "-A"'),
                              (["A", "-A", "A", "-A", "B", "-B"], "coil sides"),
                              (["A", "-A", "B", "-B", "", ""], "evenly spaced"),
                              (["A", "B", "C", "-A", "-B", "-C"], "no EMF"),
                              (["A", "-A"], "stator.slots")):
            self.refused(["evaluate", reference("spm-6s4p"),
                          *settings({"winding.layout": [layer]})], "winding.layout", phrase)


@unittest.skipUnless(OUTSIDE.is_dir(), "other tools' data is not here")
class OtherTools(Case):
    def test_swat_em_winding_factors(self):
        with open(OUTSIDE / "swat-em" / "winding-factors.csv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), 423)
        for row in rows:
            expected = float(row.pop("winding_factor"))
            options = [f"--{key.replace('_', '-')}={value}" for key, value in row.items()]
            found = self.result("winding", *options)["winding_factor"]
            self.assert_close(found, expected, 0, 1e-6, row)

    def test_manatee_fields(self):
        """The differences, in %, are those that finite elements have from Manatee too."""
        for name, position, currents, radius, stated in (
                ("loaded-12s2p", 284.89, "B=225.353,C=-225.353", 114, (0.6, 3.5)),
                ("armature-inset-6s4p", 189.49, "A=14.1421,B=-7.0711,C=-7.0711", 25.5, (1.3, 2.6)),
                ("outer-27s18p", 3.333, "", 79, (1.2, 1.6))):
            points = 36000
            found = self.result("field", OUTSIDE / "manatee" / f"{name}.json", "--position",
                                position, "--currents", currents, "--radius", radius,
                                "--points", points)
            with open(OUTSIDE / "manatee" / f"{name}.csv", encoding="utf-8") as file:
                rows = list(csv.DictReader(file))
            for part, percent in zip(("Br_T", "Bt_T"), stated):
                theirs = [float(row[part]) for row in rows]
                ours = [found[part][round(float(row["theta_deg"]) * 100) % points] for row in rows]
                self.assert_close(100 * math.dist(ours, theirs) / math.hypot(*theirs), percent,
                                  0, 0.1, f"{name} {part}")
