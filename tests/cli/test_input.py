"""Files as people save them, mistakes, limits, and the files of earlier releases."""
import json
import math
import os
import random
import resource
import shutil
import subprocess

import jsonschema

from support import EXAMPLE, PROGRAM, ROOT, Case, load, reference, settings

CLEAN = EXAMPLE.read_text(encoding="utf-8").replace("spm-6s4p", "moteur é")
FORMAT_1 = ROOT / "tests" / "data" / "format-1"


def edited(old, new):
    assert old in CLEAN, old
    return CLEAN.replace(old, new, 1)


class Ordinary(Case):
    def test_the_same_result_as_a_clean_file(self):
        expected = self.result("evaluate", self.write("clean.json", CLEAN))
        variants = [CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")]
        variants += [CLEAN.replace("\n", "\r\n"), CLEAN.replace("  ", "\u00a0\t"),
                     "// a note\n" + edited('"slots": 6,', '"slots": /* six */ 6, # so\n'),
                     edited('"-B"]', '"-B",],').rstrip()[:-1] + ",}",
                     edited('"stator"', '"Stator"'), edited('"surface"', '" SURFACE"'),
                     edited('"slots": 6', '"SLOTS": 6.0'), edited("0.85", '"0.85"'),
                     edited("0.85", "+.85"), edited('"A", "-A"', '"+a", "\u2212A"')]
        for variant in variants:
            self.assertEqual(self.result("evaluate", self.write("v.json", variant)), expected)
        self.assertEqual(self.result("evaluate", "-", input=CLEAN), expected)

    def test_a_library_user_in_a_locale_with_a_decimal_comma(self):
        subprocess.run(["localedef", "-i", "de_DE", "-f", "UTF-8", self.folder / "de"], check=True)
        environment = {**os.environ, "LOCPATH": str(self.folder), "LC_ALL": "de"}
        self.assertEqual(self.result("evaluate", EXAMPLE, env=environment),
                         self.result("evaluate", EXAMPLE))
        # The example prints in its user's locale, which shows that the locale is in force.
        shown = subprocess.run([os.environ["ARC_STUDY"], EXAMPLE], env=environment, check=True,
                               capture_output=True, text=True).stdout
        self.assertIn("arc 0.85: 9,2727 Nm", shown)


class Mistakes(Case):
    def test_each_names_the_file_the_line_the_key_and_the_cure(self):
        for old, new, *phrases in (
                ('"magnet_arc"', '"magnet_ark"', "rotor.magnet_ark", "mean rotor.magnet_arc"),
                ('"airgap_mm"', '"airgap"', "mean airgap_mm"),
                ('"format": 1', '"format": 1, "remarks": 2', "remarks", "remove it"),
                ('"slots": 6', '"slots": 6, "Slots": 6', '"Slots" is repeated', "keep one"),
                ('"slot_deg": 30', '"slot_deg": 30, "slot_mm": 9', "stator.slot_deg", "only one"),
                ("0.85", "85", "rotor.magnet_arc", "write 0.85"),
                ("0.85", "85%", "magnet_arc", "percent"),
                ("0.85", "0,85", "magnet_arc", "decimal comma"),
                ("0.85", '"0,85"', "rotor.magnet_arc", "decimal point"),
                ("0.85", "1e999", "magnet_arc", "finite"),
                ('"poles": 4', '"poles": 5', "rotor.poles", "even"),
                ('"slots": 6', '"slots": 6.5', "stator.slots", "whole"),
                ('"magnet_mm": 7', '"magnet_mm": 27', "rotor.magnet_mm", "less than its radius"),
                ('"opening_ratio": 0.4', '"opening_deg": 31', "stator.opening_deg", "at most 30"),
                ('"surface"', '"buried"', "rotor.type", '"inset"'),
                ('"format": 1', '"format": 2', "format", "upgrade"),
                ('"cogging_pp_Nm"', '"cogging"', "mean cogging_pp_Nm"),
                ('"min": 0.15', '"min": 0.95', "stator.opening_ratio", "swap")):
            line = CLEAN[:CLEAN.index(old)].count("\n") + 1
            self.write("motor.json", edited(old, new))
            self.refused(["evaluate", "motor.json"], f"motor.json:{line}: ", *phrases)

    def test_a_file_cut_off_anywhere(self):
        for end in range(0, len(CLEAN) - 2, 23):
            self.refused(["evaluate", self.write("cut.json", CLEAN[:end])], "cut.json:",
                         "cut off" if end else "empty")

    def test_usage(self):
        for words, phrase in ((["evaluate"], "usage"), (["evaluate", "none.json"], "cannot open"),
                              (["evaluate", EXAMPLE, "--samples=3"], "no option"),
                              (["optimize", EXAMPLE, "--time", "8 parsecs"], "8h"),
                              (["sweep", EXAMPLE, "--shard", "0/2"], "K/N"),
                              (["field", EXAMPLE], "--position"),
                              (["field", EXAMPLE, "--position=0", "--currents=X=1"], "A, B, C")):
            self.refused(words, phrase)


class Limits(Case):
    def test_past_them_the_refusal_is_cheap(self):
        def capped():
            resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
            if "sanitize" not in PROGRAM:  # a sanitizer reserves terabytes
                resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
        steps = {path: {**limits, "steps": 1000}
                 for path, limits in load(EXAMPLE)["variables"].items()}
        for words in (["evaluate", self.write("big.json", '{"name": "' + "x" * (9 << 20) + '"}')],
                      ["evaluate", self.write("deep.json", '{"a": ' * 100000)],
                      ["evaluate", "/dev/zero"],
                      ["evaluate", EXAMPLE, "--set=airgap_mm=0.0001"],
                      ["evaluate", reference("inset-15s4p"), "--set=airgap_mm=0.01"],
                      ["sweep", EXAMPLE, *settings({"variables": steps})]):
            self.assertIn("limit", self.run_command(*words, status=2, preexec_fn=capped).stderr)
        for key in ("stator.slots", "rotor.poles", "solver.gap_harmonics"):
            self.refused(["evaluate", EXAMPLE, f"--set={key}=1e9"], key, "number from")

    def test_wild_machines_give_finite_results_or_a_clear_error(self):
        """FLUXFRONT_WILD=N tries N of each rotor type."""
        draws = random.Random(9)
        sizes = {"airgap_mm": (0.3, 20), "stator.opening_depth_mm": (0.01, 9),
                 "stator.slot_depth_mm": (0.05, 60), "rotor.magnet_mm": (0.05, 30),
                 "rotor.slot_depth_mm": (0.05, 30), "stator.slot_ratio": (0.003, 0.997),
                 "stator.opening_ratio": (0.003, 1), "rotor.magnet_arc": (0.003, 1),
                 "rotor.slot_ratio": (0.003, 0.997), "rotor.recoil_permeability": (1, 10)}
        count = int(os.environ.get("FLUXFRONT_WILD", 40))
        for kind in ("surface", "inset", "salient"):
            variables = {path: {"values": [low * (high / low)**draws.random() for _ in range(99)]}
                         for path, (low, high) in sizes.items()}
            variables.update({"stator.slots": {"values": [3, 6, 12, 18, 24]},
                              "rotor.poles": {"min": 2, "max": 16},
                              "rotor.teeth": {"min": 2, "max": 16},
                              "rotor.placement": {"values": ["inner", "outer"]},
                              "rotor.magnetization": {"values": ["radial", "parallel", "halbach"]}})
            designs = self.result("sweep", reference("spm-12s10p"), "--samples", count, *settings({
                "rotor.type": kind, "winding.layout": None, "winding.field_turns": 9,
                "operating_point.field_current_A": 5, "stator.yoke_mm": 1, "rotor.yoke_mm": 1,
                "variables": variables}))["designs"]
            self.assertGreater(sum("metrics" in design for design in designs), count / 10)
            for design in designs:
                if "error" in design:
                    self.assertRegex(design["error"], r"^[a-z_.]+\w*: .+; .+")
                else:
                    self.assertTrue(all(map(math.isfinite, design["metrics"].values())))


class Schema(Case):
    def test_it_accepts_the_examples_and_catches_mistakes(self):
        validator = jsonschema.Draft7Validator(self.result("reference"))
        validator.check_schema(validator.schema)
        for path in (ROOT / "problems").rglob("*.json"):
            validator.validate(load(path))
        for old, new in (("0.85", "85"), ('"poles": 4', '"poles": 5'), ("magnet_arc", "arc"),
                         ('"slot_deg": 30', '"slot_deg": 30, "tooth_mm": 9'),
                         ("cogging_pp_Nm", "cogging")):
            self.assertFalse(validator.is_valid(json.loads(edited(old, new))), new)


class Format1(Case):
    """Every release must open these files. They are never edited or made again."""

    def setUp(self):
        super().setUp()
        shutil.copytree(FORMAT_1, self.folder, dirs_exist_ok=True)

    def test_results_open_whole_and_their_designs_hold(self):
        for name in ("front.json", "sweep.json"):
            stored = load(FORMAT_1 / name)
            self.assertEqual(stored["problem"], load(FORMAT_1 / "problem.json"))
            merged = self.result("merge", name)
            self.assertEqual((merged["problem"], merged["designs"]),
                             (stored["problem"], stored["designs"]))
            number, design = next(pair for pair in enumerate(stored["designs"], 1)
                                  if "metrics" in pair[1])
            found = self.result("evaluate", name, "--design", number)["metrics"]
            for metric, value in design["metrics"].items():
                self.assert_close(found[metric], value, 2e-3, what=metric)

    def test_checkpoints_resume(self):
        done = self.run_command("optimize", "problem.json", "-o", "front.json", "--resume",
                                "--evaluations", 400)
        self.assertIn("resuming after", done.stderr)
        best = [load(folder / "front.json")["designs"][0]["metrics"]["torque_mean_Nm"]
                for folder in (FORMAT_1, self.folder)]
        self.assertGreaterEqual(best[1], 0.99 * best[0])
        self.assertEqual(self.result("sweep", "problem.json", "-o", "sweep.json", "--resume")
                         ["designs"], load(FORMAT_1 / "sweep.json")["designs"])
