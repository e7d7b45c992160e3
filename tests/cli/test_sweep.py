import csv
import itertools
import subprocess

from support import EXAMPLE, PROGRAM, ROOT, Case, costs, dominates, load, settings

GRID = settings({"variables": {"rotor.magnet_mm": {"min": 3, "max": 33, "steps": 4},
                               "rotor.magnetization": {"values": ["radial", "parallel"]},
                               "rotor.magnet_arc": {"min": 0.6, "max": 0.9, "steps": 7}},
                 "constraints": {"cogging_pp_Nm": {"max": 2}}})


class Sweep(Case):
    def test_a_grid(self):
        designs = self.result("sweep", EXAMPLE, *GRID)["designs"]
        self.assertEqual([tuple(design["variables"].values()) for design in designs],
                         list(itertools.product((3, 13, 23, 33), ("radial", "parallel"),
                                                (0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9))))
        for design in designs[:42]:
            self.assertEqual(design["feasible"], design["metrics"]["cogging_pp_Nm"] <= 2)
        for design in designs[42:]:
            self.assertIn("rotor.magnet_mm", design["error"])
            self.assertEqual((design["feasible"], "metrics" in design), (False, False))
        alone = self.metrics(EXAMPLE, designs[20]["variables"])
        self.assertLessEqual(designs[20]["metrics"].items(), alone.items())

    def test_csv_holds_the_same(self):
        designs = self.result("sweep", EXAMPLE, *GRID)["designs"]
        self.run_command("sweep", EXAMPLE, *GRID, "-o", "grid.csv")
        with open(self.folder / "grid.csv", encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), len(designs))
        self.assertEqual(float(rows[5]["cogging_pp_Nm"]), designs[5]["metrics"]["cogging_pp_Nm"])
        self.assertEqual((rows[-1]["cogging_pp_Nm"], rows[-1]["error"]), ("", designs[-1]["error"]))

    def test_with_no_goals_every_metric_is_recorded(self):
        design, = self.result("sweep", EXAMPLE, "--samples", 1, "--set=objectives=null")["designs"]
        self.assertEqual(design["metrics"], self.metrics(EXAMPLE, design["variables"]))

    def test_samples_fill_the_ranges(self):
        designs = self.result("sweep", EXAMPLE, "--samples", 200)["designs"]
        for path, limits in load(EXAMPLE)["variables"].items():
            span = limits["max"] - limits["min"]
            tenths = [int(10 * (d["variables"][path] - limits["min"]) / span) for d in designs]
            for tenth in range(10):
                self.assertAlmostEqual(tenths.count(tenth), 20, delta=3)


class Shards(Case):
    def shards(self, count, *words, prefix="part"):
        subprocess.run(["parallel", "--will-cite", "--halt", "now,fail=1", "--quote", PROGRAM,
                        *map(str, words), "--shard", f"{{}}/{count}", "--threads", "1", "-o",
                        prefix + "{}.json", ":::", *map(str, range(1, count + 1))],
                       cwd=self.folder, check=True, capture_output=True)
        return [f"{prefix}{shard}.json" for shard in range(count, 0, -1)]

    def test_sweep_shards_give_the_whole_sweep(self):
        for count, words in ((3, GRID), (5, ["--samples", 3])):
            parts = self.shards(count, "sweep", EXAMPLE, *words, prefix=f"of{count}-")
            merged, whole = self.result("merge", *parts), self.result("sweep", EXAMPLE, *words)
            del merged["run"]["seconds"], whole["run"]["seconds"]
            self.assertEqual(merged, whole)

    def test_fronts_give_their_undominated_union(self):
        parts = self.shards(3, "optimize", EXAMPLE, "--evaluations", 1501)
        union = {point for part in parts for point in costs(load(self.folder / part))}
        merged = self.result("merge", *parts)
        self.assertEqual(costs(merged),
                         sorted(a for a in union if not any(dominates(b, a) for b in union)))
        self.assertEqual(merged["run"]["evaluations"], 1501)
        self.assertEqual(self.result("merge", *sorted(parts)), merged)

    def test_missing_repeated_and_foreign_shards_are_named(self):
        parts = self.shards(3, "sweep", EXAMPLE, "--samples", 9)
        self.refused(["merge", parts[0], parts[2]], "missing shard 2/3")
        self.refused(["merge", *parts, parts[0]], "shard 3/3 is repeated")
        for change in ("--set=airgap_mm=2", "--seed=2", "--samples=12", "--shard=2/4"):
            self.run_command("sweep", EXAMPLE, "--samples=9", "--shard=2/3", change, "--force",
                             "-o", "odd.json")
            self.refused(["merge", parts[0], "odd.json", parts[2]], "odd.json is foreign")
        self.refused(["merge", EXAMPLE], "not a front or a sweep")
        cut = load(self.folder / parts[1])
        cut["designs"].pop()
        self.refused(["merge", parts[0], self.write("cut.json", cut), parts[2]], "too few")

    def test_the_slurm_script_runs_its_own_shard(self):
        for task in (0, 1):
            subprocess.run(["bash", ROOT / "scripts" / "array.sbatch", "parts", "sweep", EXAMPLE,
                            "--samples", "6"], cwd=self.folder, check=True, capture_output=True,
                           env={"FLUXFRONT": PROGRAM, "PATH": "/usr/bin:/bin",
                                "SLURM_ARRAY_TASK_ID": str(task), "SLURM_ARRAY_TASK_MIN": "0",
                                "SLURM_ARRAY_TASK_COUNT": "2"})
        merged = self.result("merge", *(self.folder / "parts").glob("*.json"))
        self.assertEqual(len(merged["designs"]), 6)
