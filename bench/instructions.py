"""Guards the solver's cost with callgrind's instruction counts, which have no noise.

Usage: instructions.py BENCH_SCALING [--renew]

The counts do not depend on the processor: the plain kernels run, and a call into a system
library, whose code is chosen by processor, counts as a fixed number of instructions.
"""
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

BASELINE = Path(__file__).with_name("instructions.json")
LIBRARY_CALL = 40
MOST_GROWTH = 1.10
EXPONENT_SLACK = 0.03


def read_dump(path: Path, program: Path) -> tuple[str, int]:
    """The label of one dump, and the instructions in the program's own code."""
    label, ours, calls_out, after_call, total = "", False, False, False, 0
    for line in path.read_text().splitlines():
        key, _, value = line.partition("=")
        if line.startswith("desc: Trigger: Client Request: "):
            label = line.split(": ", 3)[3]
        elif key == "ob":
            ours = Path(value) == program
        elif key == "cob":
            calls_out = Path(value) != program
        elif key == "calls":
            total += LIBRARY_CALL * int(value.split()[0]) if ours and calls_out else 0
            calls_out, after_call = False, True
        elif line[:1].isdigit():
            total += int(line.split()[1]) if ours and not after_call else 0
            after_call = False
    return label, total


def measure(program: Path) -> dict[str, int]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["valgrind", "--quiet", "--tool=callgrind", "--compress-strings=no",
                        "--compress-pos=no", f"--callgrind-out-file={folder}/out", program,
                        "count"], check=True, stdout=subprocess.DEVNULL,
                       env={**os.environ, "FLUXFRONT_SIMD": "plain", "OMP_NUM_THREADS": "1"})
        dumps = sorted(Path(folder).glob("out.*"), key=lambda path: int(path.suffix[1:]))
        return dict(read_dump(path, program) for path in dumps)


def exponents(counts: dict[str, int]) -> dict[str, float]:
    """For each machine and varied count, the slope on logarithmic axes."""
    points: dict[str, list[tuple[float, float]]] = {}
    for label, instructions in counts.items():
        name, _, harmonics = label.rpartition(" ")
        if name:
            points.setdefault(name, []).append((math.log(int(harmonics)), math.log(instructions)))
    return {name: statistics.linear_regression(*zip(*pairs)).slope
            for name, pairs in points.items()}


def regressions(counts: dict[str, int], baseline: dict[str, int]) -> list[str]:
    if counts.keys() != baseline.keys() or 0 in counts.values():
        return ["the cases measured are not those of the baseline"]
    found = [f"{label}: {counts[label] / before - 1:.0%} more instructions"
             for label, before in baseline.items() if counts[label] > MOST_GROWTH * before]
    now = exponents(counts)
    return found + [f"{name}: exponent {now[name]:.2f}, was {before:.2f}"
                    for name, before in exponents(baseline).items()
                    if now[name] > before + EXPONENT_SLACK]


def main() -> int:
    counts = measure(Path(sys.argv[1]).resolve())
    if "--renew" in sys.argv:
        BASELINE.write_text(json.dumps(counts, indent=2) + "\n")
    faults = regressions(counts, json.loads(BASELINE.read_text()))
    print("\n".join(faults) or f"The {len(counts)} instruction counts are within the baseline.")
    if faults:
        print("If that is intended, renew the baseline: bench/run guard --renew")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
