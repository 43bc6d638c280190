"""Break the physics in three ways, and list the verdicts and tests that notice. `make mutations`.

Each mutation edits a temporary copy of the project, so the checkout stays as it is.
"""

import csv
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).parents[1]
TESTS = [
    f"tests/paper/test_{name}.py" for name in ("simulation", "attractors", "ensembles", "theory")
]
MUTATIONS = {
    # Each node misreads each of its inputs on its own, and its output is left alone.
    "noise on inputs": [
        ("_engine/synchronous_step.py", r"if noisy_lanes:", "if False:"),
        (
            "_engine/synchronous_step.py",
            r"store\(inputs, a \* WIDTH, (gather\(.*\))\)",
            r"read = \1; renew_draws(streams, WIDTH); "
            r"misread = with_noise(read, streams, 0, limits, load(wires, 0, WIDTH)); "
            r"store(inputs, a * WIDTH, misread if noisy_lanes else read)",
        ),
    ],
    "no constant functions": [
        (
            "ensembles.py",
            r"    return _random_bits\(rng, size, 2\*\*k\)\n",
            "    tables = _random_bits(rng, size, 2**k)\n"
            "    while k and (constant := np.ptp(tables, axis=1) == 0).any():\n"
            "        tables[constant] = _random_bits(rng, constant.sum(), 2**k)\n"
            "    return tables\n",
        ),
    ],
    "p too large by 10%": [
        ("_engine/noise.py", r"multiply\(p,", "multiply(np.minimum(1, 1.1 * np.asarray(p)),"),
    ],
}


def python(folder, *arguments):
    command, environment = [sys.executable, "-m", *arguments], {"PYTHONPATH": str(folder)}
    return subprocess.run(
        command, cwd=folder, env=os.environ | environment, capture_output=True, text=True
    )


def outcome(edits):
    """The verdicts, the notebooks that stopped, and the failed tests by file."""
    with tempfile.TemporaryDirectory() as scratch:
        copy = Path(scratch) / "project"
        shutil.copytree(ROOT, copy, ignore=shutil.ignore_patterns(".*", "results*", "__pycache__"))
        for name, pattern, replacement in edits:
            path = copy / "rbnlib" / name
            text, count = re.subn(pattern, replacement, path.read_text(encoding="utf-8"))
            assert count == 1, f"{name} has changed: {pattern} matches {count} times"
            path.write_text(text, encoding="utf-8")
        stopped = re.findall(r"\w+ failed: .*", python(copy, "rbnlib", "reproduce").stderr)
        with (copy / "results/claims.csv").open(encoding="utf-8") as file:
            verdicts = {row["claim"]: row["verdict"] for row in csv.DictReader(file)}
        nbval = ["--nbval", "--nbval-current-env", "notebooks"]
        report = python(
            copy, "pytest", "-q", "--tb=no", "-n", "auto", "--dist", "loadfile", *TESTS, *nbval
        ).stdout
    return verdicts, stopped, Counter(re.findall(r"^FAILED (\S+?)::", report, re.MULTILINE))


def main():
    sound, stopped, failed = outcome([])
    assert not stopped and not failed, f"the unchanged project fails: {stopped} {failed}"
    unnoticed = False
    for name, edits in MUTATIONS.items():
        verdicts, stopped, failed = outcome(edits)
        changed = [claim for claim in verdicts if verdicts[claim] != sound[claim]]
        print(f"{name}: {len(changed)} verdicts changed, {failed.total()} tests and cells failed")
        for claim in changed:
            print(f"  {sound[claim]} -> {verdicts[claim]}: {claim}")
        for line in [*stopped, *(f"{count} failed in {file}" for file, count in failed.items())]:
            print(f"  {line}", flush=True)
        unnoticed |= not (changed and failed)
    return int(unnoticed)


if __name__ == "__main__":
    sys.exit(main())
