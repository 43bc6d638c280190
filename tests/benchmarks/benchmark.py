"""Time this checkout beside a release, plain NumPy and cmaboss. Run it with `make bench`.

Rivals take turns, so a busy machine slows all alike. Short parts count the median of some rounds.
`make bench ARGS=--help` lists the parts and the options.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

ROOT = Path(__file__).parents[2]
LATEST_RELEASE = "99bccda"  # 0.4.0
ROUNDS = 5
# With the name alone, numba would keep the features of this processor.
LAPTOP = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2"}


class Version:
    """A process that holds one version of the library, and times the workloads in it."""

    def __init__(self, folder):
        self.folder = folder
        self.environment = os.environ | {"PYTHONPATH": str(folder)}
        command = [sys.executable, Path(__file__).with_name("workloads.py")]
        pipes = dict(stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1)
        self.process = subprocess.Popen(command, env=self.environment, **pipes)

    def seconds(self, expression):
        self.process.stdin.write(expression + "\n")
        return float(self.process.stdout.readline())

    def reproduce(self, *arguments):
        """The command's time from nothing, with compilation, and again from its full store."""
        command = [sys.executable, "-m", "rbnlib", "reproduce", *arguments]
        with tempfile.TemporaryDirectory() as folder:
            return [self.timed(command, folder, cache=folder) for _ in range(2)]

    def test(self):
        """The time of the version's own `make test`, in our environment and with compilation."""
        command = ["make", "test", f"BIN={Path(sys.executable).parent}", "--old-file=.venv/ready"]
        with tempfile.TemporaryDirectory() as cache:
            return self.timed(command, self.folder, cache)

    def timed(self, command, folder, cache):
        environment = self.environment | {"NUMBA_CACHE_DIR": cache}
        environment.pop("TQDM_DISABLE", None)  # tests look for the progress bars
        start = time.perf_counter()
        subprocess.run(command, cwd=folder, env=environment, check=True, capture_output=True)
        return time.perf_counter() - start


def medians(*rivals):
    rounds = [[version.seconds(work) for version, work in rivals] for _ in range(1 + ROUNDS)]
    return np.median(rounds[1:], axis=0)  # the first round compiles


def row(what, old, new, unit, more=""):
    print(
        f"{what:<40} release {old:7.2f}  now {new:7.2f} {unit:<3}{old / new:5.2f}× {more}",
        flush=True,
    )


def engine(old, new):
    for count, k, n in [
        (1, 2, 10**5),
        (4, 1, 10**5),
        (4, 2, 10**5),
        (4, 5, 10**4),
        (63, 2, 10**5),
        (63, 5, 10**4),
    ]:
        steps = 2 * 10**8 // n // (4 if count == 63 else 1)
        work = f"measure(tables({n}, {k}), {count}, {steps})"
        plain, bound = f"numpy_loop({n}, {k}, {steps // 20})", f"gathers({n}, {k}, {steps})"
        times = medians((old, work), (new, work), (new, plain), (new, bound)) * 1e9 / n / steps
        more = f"NumPy {20 * count * times[2] / times[1]:.0f}× slower; gathers {times[3]:.2f} ns"
        row(f"{count} p, K = {k}, N = {n}", *times[:2], "ns", more)


def formulas(old, new):
    for n in (10, 50, 300):
        work = f"measure(formulas({n}), 4, 10_000)"
        times = medians((old, work), (new, work), (new, f"numpy_formulas({n}, 20)")) * 1e5 / n
        row(
            f"4 p, formulas, N = {n}",
            *times[:2],
            "ns",
            f"NumPy {500 * times[2] / times[1]:.0f}× slower",
        )


def models(old, new):
    gains = []
    for path in options.models:
        work = f"measure(model({str(path.resolve())!r}), 4, 10_000)"
        times = medians((old, work), (new, work)) * 1e3
        row(f"4 p, {path.name}", *times, "ms")
        gains.append(times[0] / times[1])
    if gains:
        print(f"Models: {np.median(gains):.2f}× in the median, and {min(gains):.2f}× at least")


def courses(old, new):
    script = Path(__file__).with_name("course_workloads.py")
    subprocess.run([sys.executable, script, *options.models], env=new.environment, check=True)


def evolve(old, new):
    """Beside `time_course`, which runs the same kernels. It should take at most 1.2× as long."""
    for net in "formulas(50)", "tables(1000, 2)":
        for update, runs in ("synchronous", 20_000), ("asynchronous", 1000):
            arguments = f"{net}, {runs}, {update!r}"
            course = f"time_course({arguments})"
            drawn, given = f"evolve({arguments})", f"evolve({arguments}, given=True)"
            times = medians((old, course), (new, course), (new, drawn), (new, given)) * 1e3
            ratios = times[2:] / times[1]
            more = f"evolve takes {ratios[0]:.2f}× as long; from given states {ratios[1]:.2f}×"
            row(f"course, {net}, {update}", *times[:2], "ms", more)


def attractors(old, new):
    row("an attractor of Fig. 3", *medians((old, "fig3(250)"), (new, "fig3(250)")) * 1e3, "µs")


def workers(old, new):
    one, two = medians((new, "sweep(1)"), (new, "sweep(2)"))
    print(f"Two workers are {one / two:.2f}× as fast as one")


def notebooks(what, old, new, *arguments):
    first, again = zip(old.reproduce(*arguments), new.reproduce(*arguments), strict=True)
    row(what, *first, "s")
    row("  again, as after restyling", *again, "s")


def quick(old, new):
    notebooks("quick scale, all notebooks", old, new)


def frozenness(old, new):
    notebooks("paper scale, 04 and 05", old, new, "04", "05", "--scale", "paper")


def paper(old, new):
    notebooks("paper scale, all notebooks", old, new, "--scale", "paper")


def tests(old, new):
    row("make test", old.test(), new.test(), "s")


if __name__ == "__main__":
    usual = [engine, formulas, models, attractors, courses, evolve, workers, quick]
    parts = {part.__name__: part for part in [*usual, frozenness, paper, tests]}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; the last three are long")
    parser.add_argument("--release", default=LATEST_RELEASE, help="the commit to compare with")
    parser.add_argument("--laptop", action="store_true", help="compile for AVX2 only")
    parser.add_argument("--models", nargs="+", type=Path, default=[], help="files of your own")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    os.environ.update(LAPTOP if options.laptop else {})
    with tempfile.TemporaryDirectory() as scratch:
        subprocess.run(["git", "clone", "--quiet", "--no-checkout", ROOT, scratch], check=True)
        subprocess.run(["git", "checkout", "--quiet", options.release], cwd=scratch, check=True)
        versions = Version(scratch), Version(ROOT)
        for part in [parts[name] for name in options.parts] or usual:
            part(*versions)
