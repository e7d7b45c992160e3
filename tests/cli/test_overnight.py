"""Runs that are stopped, killed or starved of disk, and results that must not be lost."""
import resource
import signal
import subprocess
import time

from support import EXAMPLE, PROGRAM, Case, load

# Far more than can be done before the test stops the run, however fast the machine.
ENDLESS = 10**9


class Overnight(Case):
    def start(self, *words):
        process = subprocess.Popen([PROGRAM, *map(str, words), "--quiet"], cwd=self.folder,
                                   stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def interrupt(self, number, words, name, ready=None):
        process = self.start(*words, "-o", name, "--resume")
        while not (self.folder / (ready or f"{name}.checkpoint")).exists():
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        process.send_signal(number)
        self.assertEqual(process.wait(), -number if number == signal.SIGKILL else 128 + number)

    def designs(self, *words):
        return self.result(*words)["designs"]

    def test_a_search_resumes_after_any_signal(self):
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            name = f"{number.name}.json"
            self.interrupt(number, ["optimize", EXAMPLE, "--evaluations", ENDLESS, "--threads", 1],
                           name, ready=name)
            self.assertFalse(load(self.folder / name)["run"]["finished"])
            done = load(self.folder / f"{name}.checkpoint")["run"]["evaluations"]
            words = ["optimize", EXAMPLE, "--evaluations", done + 2345]
            self.assertEqual(self.designs(*words, "-o", name, "--resume"), self.designs(*words))

    def test_a_sweep_resumes_after_any_signal(self):
        words = ["sweep", EXAMPLE, "--samples", ENDLESS, "--threads", 2]
        for number, name in ((signal.SIGINT, "a.json"), (signal.SIGKILL, "b.json")):
            self.interrupt(number, words, name)
            before = load(self.folder / f"{name}.checkpoint")["run"]["evaluations"]
            self.run_command(*words, "-o", name, "--resume", "--time", 0.2)
            found = load(self.folder / name)["designs"]
            self.assertGreater(len(found), before)
            self.assertTrue(found == self.designs("sweep", EXAMPLE, "--samples", len(found)))

    def test_a_full_disk_loses_nothing(self):
        def small_disk():
            resource.setrlimit(resource.RLIMIT_FSIZE, (60000, 60000))
        search = ["optimize", EXAMPLE, "-o", "front.json", "--resume", "--evaluations"]
        self.run_command(*search, 300)
        before = load(self.folder / "front.json")
        failed = self.run_command(*search, 9000, status=1, preexec_fn=small_disk)
        self.assertIn("cannot write front.json", failed.stderr)
        self.assertEqual(load(self.folder / "front.json"), before)
        self.assertEqual(self.designs(*search, 9000),
                         self.designs("optimize", EXAMPLE, "--evaluations", 9000))
        sweep = ["sweep", EXAMPLE, "--samples", 3000]
        self.run_command(*sweep, "-o", "a.csv", status=1, preexec_fn=small_disk)
        self.run_command(*sweep, "-o", "a.csv", "--resume")
        self.run_command(*sweep, "-o", "b.csv")
        self.assertEqual((self.folder / "a.csv").read_text(), (self.folder / "b.csv").read_text())
        self.assertEqual(list(self.folder.glob("*.tmp")), [])
        self.refused([*sweep, "-o", "/dev/full"], "No space left", status=1)

    def test_resume_starts_afresh_extends_and_refuses_changes(self):
        words = ["optimize", EXAMPLE, "--resume", "--evaluations"]
        short = self.designs(*words, 700)
        self.assertEqual(self.designs(*words, 700), short)
        self.assertEqual(self.designs(*words, 2000),
                         self.designs("optimize", EXAMPLE, "--evaluations", 2000, "-o", "x.json"))
        kept = (self.folder / "results/spm-6s4p-front.json").read_text()
        self.refused([*words, 3000, "--set", "airgap_mm=2"], "changed, in airgap_mm", "--force")
        self.refused([*words, 3000, "--seed", 5], "seed is 1")
        self.refused([*words, 100], "raise --evaluations")
        self.assertEqual((self.folder / "results/spm-6s4p-front.json").read_text(), kept)

    def test_nothing_overwrites_a_result_by_accident(self):
        search = ["optimize", EXAMPLE, "--evaluations", 200]
        self.run_command(*search, "-o", "night.json")
        (self.folder / "night.json.checkpoint").unlink()
        kept = (self.folder / "night.json").read_text()
        for words in (search, [*search, "--resume"], ["sweep", EXAMPLE, "--samples", 5],
                      ["evaluate", EXAMPLE], ["merge", "night.json"]):
            self.refused([*words, "-o", "night.json"], "--force")
        self.assertEqual((self.folder / "night.json").read_text(), kept)
        self.run_command(*search, "-o", "night.json", "--force", "--seed", 2)
        self.assertEqual(load(self.folder / "night.json")["run"]["seed"], 2)
        self.run_command(*search)
        self.assertIn("spm-6s4p-front-2.json", self.run_command(*search).stdout)

    def test_two_runs_cannot_share_a_file(self):
        words = ["optimize", EXAMPLE, "--evaluations", ENDLESS, "--threads", 1, "-o", "a.json"]
        process = self.start(*words)
        while not (self.folder / "a.json").exists():
            self.assertIsNone(process.poll())
            time.sleep(0.01)
        self.refused([*words, "--resume"], "another run is writing")

    def test_a_damaged_checkpoint_is_refused(self):
        words = ["optimize", EXAMPLE, "--evaluations", 400, "-o", "a.json", "--resume"]
        self.run_command(*words)
        whole = (self.folder / "a.json.checkpoint").read_text()
        for damaged in (whole[:-200], whole.replace("\n[", "\n[7,", 1)):
            self.write("a.json.checkpoint", damaged)
            self.refused(words, "cannot resume from a.json.checkpoint")
