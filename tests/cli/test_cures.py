"""Skew, notches, magnet shapes and scatter. test_verify.py has them against finite elements."""
import math
import random
import statistics

from support import Case, reference, settings

SERVO = reference("spm-12s10p")
SWINGS = {"cogging_pp_p95_Nm": "cogging_pp_Nm", "torque_ripple_pp_p95_Nm": "torque_ripple_pp_Nm"}


class Skew(Case):
    def test_closed_forms(self):
        for name, periods, cogging in (("spm-12s10p", 5, 60), ("inset-9s6p-radial", 3, 18),
                                       ("fesf-24s10t", 10, 60)):
            straight = self.metrics(reference(name))
            half = periods * math.pi / cogging
            for steps, factor in ((None, math.sin(half) / half),
                                  (3, math.sin(half) / (3 * math.sin(half / 3)))):
                skewed = self.metrics(reference(name),
                                      {"rotor.skew_deg": 360 / cogging, "rotor.skew_steps": steps})
                self.assert_close(skewed["emf_fundamental_peak_V"],
                                  factor * straight["emf_fundamental_peak_V"], 1e-5)
                self.assertLess(skewed["cogging_pp_Nm"],
                                (0.5 if steps else 1e-8) * straight["cogging_pp_Nm"])

    def test_a_sum_over_slices(self):
        for name, currents in (("outrunner-12s14p", "A=30,C=-20"), ("inset-15s4p", "A=300,B=-90"),
                               ("fesf-18s11t", "B=9,DC=10")):
            def field(position, *more):
                return self.result("field", reference(name), "--currents", currents, "--position",
                                   position, *more)
            slices = [field(7 + 1.25 * (i - 1.5)) for i in range(4)]
            whole = field(7, *settings({"rotor.skew_deg": 5, "rotor.skew_steps": 4}))
            self.assert_close(whole["torque_Nm"], statistics.mean(s["torque_Nm"] for s in slices),
                              1e-4)
            self.assert_close(whole["flux_linkage_Wb"]["B"],
                              statistics.mean(s["flux_linkage_Wb"]["B"] for s in slices), 1e-5)


class Notches(Case):
    def test_notches_like_the_slots_are_more_slots(self):
        for name, slots in (("spm-12s10p", 12), ("outrunner-12s14p", 12), ("inset-9s6p-radial", 9)):
            for notches in (1, 2, 3):
                bare = {"winding": None, "stator.opening_depth_mm": 0, "stator.slot_deg": 3,
                        "stator.slot_depth_mm": 2}
                more = settings({**bare, "stator.slots": slots * (notches + 1)})
                notched = settings({**bare, "stator.notches": notches,
                                    "stator.notch_depth_mm": 2 - 1e-5})
                a, b = (self.result("evaluate", reference(name), *words)["metrics"]["cogging_pp_Nm"]
                        for words in (notched, more))
                self.assert_close(a, b, 1e-3, 1e-6, f"{name} {notches}")
                radius = {"spm-12s10p": 28, "outrunner-12s14p": 13.7}.get(name, 15.4)
                a, b = (self.result("field", reference(name), *words, "--position", 4, "--radius",
                                    radius) for words in (notched, more))
                for part, tolerance in (("Br_T", 1e-3), ("Bt_T", 1e-3), ("A_Wb_m", 1e-6)):
                    self.assertEqual([x is None for x in a[part]], [x is None for x in b[part]])
                    self.assertLess(max(abs(x - y) for x, y in zip(a[part], b[part])
                                        if x is not None), tolerance)

    def test_notches_that_cannot_be_cut(self):
        for values, key in (({"stator.notch_depth_mm": 3}, "stator.notch_depth_mm"),
                            ({"stator.notch_mm": 6, "stator.notch_depth_mm": 1}, "stator.notch_mm"),
                            ({}, "stator.notch_depth_mm: missing")):
            self.refused(["evaluate", SERVO, *settings({"stator.notches": 2, **values})], key)


class Magnets(Case):
    def test_halbach_segments_approach_the_ideal_array(self):
        for name in ("spm-12s10p", "outrunner-12s14p"):
            def linkage(segments):
                return self.metrics(reference(name), {
                    "rotor.magnetization": "halbach", "rotor.magnet_arc": 1,
                    "rotor.halbach_segments": segments})["flux_linkage_Wb"]
            self.assert_close(linkage(32), linkage(None), 1e-3)
            whole = self.metrics(reference(name), {"rotor.magnet_arc": 1})
            self.assert_close(linkage(1), whole["flux_linkage_Wb"], 1e-9)

    def test_the_field_in_any_magnet_follows_from_its_potential(self):
        for values in ({"rotor.magnet_edge_ratio": 0.4},
                       {"rotor.magnetization": "halbach", "rotor.halbach_segments": 3},
                       {"rotor.magnet_errors": [{"magnet": 2, "position_deg": 2, "arc_deg": -3}]}):
            def circle(radius):
                return self.result("field", SERVO, "--position", 3, "--radius", radius, "--points",
                                   3600, *settings(values))
            inside, outside = circle(26.499), circle(26.501)
            self.assertLess(max(abs(a - b) for a, b in zip(inside["A_Wb_m"], outside["A_Wb_m"])),
                            1e-5)
            field = circle(25.6)
            potential = field["A_Wb_m"]
            misses = sorted(abs((potential[i] - potential[i - 2]) / (0.0256 * math.radians(0.2))
                                - field["Br_T"][i - 1]) for i in range(3600))
            self.assertLess(misses[3200], 5e-3, values)

    def test_moving_every_magnet_turns_the_rotor(self):
        errors = [{"magnet": i, "position_deg": 1.5, "remanence_pct": -10, "arc_deg": -3.6}
                  for i in range(1, 11)]
        moved = self.metrics(SERVO, {"rotor.magnet_errors": errors})
        same = self.metrics(SERVO, {"rotor.remanence_T": 1.08, "rotor.magnet_arc": 0.76})
        for name in ("torque_mean_Nm", "torque_ripple_pp_Nm", "cogging_pp_Nm", "emf_thd_pct"):
            self.assert_close(moved[name], same[name], 1e-6)


class AsBuilt(Case):
    def test_zero_scatter_gives_the_ideal_values(self):
        found = self.metrics(SERVO, {"tolerances": {"remanence_pct": 0, "samples": 3},
                                     "rotor.skew_deg": 2, "rotor.magnet_edge_ratio": 0.8})
        for built, ideal in SWINGS.items():
            self.assert_close(found[built], found[ideal], 1e-6)

    def test_the_percentile_is_that_of_rotors_drawn_here(self):
        draws, rotors = random.Random(5), []
        for _ in range(150):
            errors = [{"magnet": i, "remanence_pct": draws.gauss(0, 3),
                       "position_deg": draws.gauss(0, 0.3), "arc_deg": draws.gauss(0, 0.4)}
                      for i in range(1, 11)]
            rotors.append(self.result("sweep", SERVO, "-o", "-", *settings({
                "rotor.magnet_errors": errors, "outputs": list(SWINGS.values()),
                "variables": {"airgap_mm": {"values": [1]}}}))["designs"][0]["metrics"])
        found = self.metrics(SERVO, {"tolerances": {"remanence_pct": 3, "position_deg": 0.3,
                                                    "arc_deg": 0.4, "samples": 3000}})
        for built, ideal in SWINGS.items():
            within = sum(rotor[ideal] <= found[built] for rotor in rotors)
            self.assertTrue(135 <= within <= 148, within)  # 95 % of 150, within the binomial's 99 %
            self.assertGreater(found[built], 1.5 * found[ideal])

    def test_every_design_sees_the_same_draws(self):
        def along_arc(seed):
            return [design["metrics"]["cogging_pp_p95_Nm"] for design in self.result(
                "sweep", SERVO, *settings({
                    "tolerances": {"remanence_pct": 2, "arc_deg": 0.3, "seed": seed},
                    "outputs": ["cogging_pp_p95_Nm"],
                    "variables": {"rotor.magnet_arc": {"values": [0.86, 0.86001, 0.86]}}
                }))["designs"]]
        first, beside, again = along_arc(1)
        self.assertEqual(first, again)
        self.assert_close(beside, first, 1e-3)
        self.assertNotEqual(along_arc(2)[0], first)

    def test_other_rotors_are_refused(self):
        scatter = settings({"tolerances.remanence_pct": 1, "outputs": ["cogging_pp_p95_Nm"]})
        self.refused(["evaluate", reference("inset-15s4p"), *scatter], "surface magnets only")
