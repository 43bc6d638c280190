"""The rbnlib command, as a user runs it."""

import base64
import json
import math
import re
import signal
import socket
import subprocess
import sys
from urllib.parse import unquote

import jupytext
import psutil
import pytest
from processes import PATIENCE, RBNLIB, report, rows, run, wait_until

import rbnlib
from rbnlib._book import execution, preface
from rbnlib._book.execution import Execution

pytestmark = pytest.mark.slow
SMALL = ["--set", "n=1e2", "steps=50", "realizations=2", "check_realizations=3", "p=[0.1,0.2]"]


@pytest.fixture(scope="module")
def mixed_run(tmp_path_factory):
    """One notebook that fails and one that works, with a broken rival kernel registered."""
    folder = tmp_path_factory.mktemp("Mes résultats")
    (folder / "bad.bnet").write_text("A, (B")
    rival = folder / "jupyter/kernels/python3"
    rival.mkdir(parents=True)
    spec = {"argv": ["false"], "display_name": "Rival", "language": "python"}
    (rival / "kernel.json").write_text(json.dumps(spec))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(folder / "jupyter"))
        done = run(folder, "reproduce", "08", "02_hamming", *SMALL, "k=2", "model=bad.bnet")
    return done, folder / "results"


def test_a_failing_notebook_is_named_and_the_rest_is_kept(mixed_run):
    done, out = mixed_run
    assert done.returncode == 1
    assert re.search(r"08_your_network failed: .*bad.bnet, line 1: unbalanced", done.stderr)
    page = (out / "index.html").read_text(encoding="utf-8")
    assert "unbalanced" in page
    for text in (done.stdout, page):
        assert "Incomplete: 08_your_network failed" in text
    assert (out / "figures/fig1.png").read_bytes().startswith(b"\x89PNG")
    assert (out / "figures/fig2.pdf").read_bytes().startswith(b"%PDF")


def test_parameters_reach_the_figures_the_claims_and_the_provenance(mixed_run):
    _, out = mixed_run
    points = [row for row in rows(out / "data/fig1.csv") if row["kind"] == "simulation"]
    points = [row for row in points if row["panel"].startswith("(a)")]
    assert [(row["series"], row["x"]) for row in points] == [("K = 2", "0.1"), ("K = 2", "0.2")]
    verdicts = {row["claim"]: row["verdict"] for row in rows(out / "claims.csv")}
    assert verdicts["For K > 2, h jumps at p = 0"] == "inconclusive"
    assert "differs" not in verdicts.values()
    assert {row["verdict"] for row in rows(out / "claims.csv") if "K ≤ 2" in row["claim"]} == {
        "inconclusive"
    }
    record = json.loads((out / "provenance.json").read_bytes())["notebooks"]["02_hamming"]
    assert (record["parameters"]["n"], record["parameters"]["seed"]) == (100, 1)
    assert record["versions"]["rbnlib"] == rbnlib.__version__


def test_the_pages_need_no_network_and_their_links_work(mixed_run):
    _, out = mixed_run
    for page in out.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert 'href="https://arxiv.org/abs/0808.3087"' in text
        for link in re.findall(r'(?:href="(?!https:|#)|src="(?!data:))([^"]+)"', text):
            file, _, anchor = link.partition("#")
            target = (page.parent / unquote(file)).read_bytes()
            assert not anchor or f'id="{anchor}"'.encode() in target, link
    assert "<math" in (out / "notebooks/02_hamming.html").read_text(encoding="utf-8")


def test_the_front_page_has_the_preface_and_says_what_each_chapter_finds(mixed_run):
    _, out = mixed_run
    page = (out / "index.html").read_text(encoding="utf-8")
    parts = preface.read(["02_hamming", "08_your_network"])
    for part in (parts.opening, parts.findings["02_hamming"], parts.rest):
        assert page.count(part) == 1


def test_a_slider_has_a_frame_for_each_setting_in_the_page_alone(mixed_run):
    _, out = mixed_run
    page = (out / "notebooks/02_hamming.html").read_text(encoding="utf-8")
    (frames,) = re.findall(r'data-frames="([^"]*)"', page)
    settings = [int(last) + 1 for last in re.findall(r'type="range" max="(\d+)"', page)]
    assert len(set(frames.split())) == math.prod(settings) > 1
    assert "frames+json" not in (out / "notebooks/02_hamming.ipynb").read_text(encoding="utf-8")


def test_a_page_carries_its_notebook_for_browsers_that_would_show_the_file(mixed_run):
    _, out = mixed_run
    page = (out / "notebooks/02_hamming.html").read_text(encoding="utf-8")
    carried = base64.b64decode(re.search(r'data-content="([^"]*)"', page)[1])
    assert carried == (out / "notebooks/02_hamming.ipynb").read_bytes()


@pytest.mark.parametrize(
    ("claim", "status"),
    [
        ("[5, 5.1, 5], below=1", 1),
        ("[0, 0.01, 0], below=1, expect='differs'", 1),
        ("[5, 5.1, 5], below=1, expect='differs'", 0),
        ("[0, 2], below=1", 0),
    ],
)
def test_strict_fails_on_the_opposite_of_the_expected_verdict(tmp_path, claim, status):
    study = "import rbnlib\nstudy = rbnlib.Study('x', globals(), {}, {})\n"
    (tmp_path / "x.py").write_text(f"{study}study.claim('Small', 'here', '', 'h', {claim})")
    done = run(tmp_path, "reproduce", "x.py", "--strict")
    assert done.returncode == status
    assert re.search("1 (statement|check)", done.stdout)
    assert ("Unexpected in x: " in done.stdout) == bool(status)


def test_a_kernel_that_does_not_start_gets_one_more_try(monkeypatch):
    start, tries = Execution._execute, []

    def fail_at_first(self, *arguments):
        tries.append(1)
        with monkeypatch.context() as patch:
            if len(tries) == 1:  # a port of this test is taken
                patch.setattr(execution, "_KERNEL_OPTIONS", [f"--shell={taken.getsockname()[1]}"])
            start(self, *arguments)

    monkeypatch.setattr(Execution, "_execute", fail_at_first)
    said = []
    with socket.create_server(("127.0.0.1", 0)) as taken:
        attempt = Execution(jupytext.reads("print(1)", "py"), said.append, None)
        attempt.run({})
    assert (attempt.error, len(tries)) == (None, 2)
    assert attempt.notebook.cells[0].outputs[0].text == "1\n"


def test_a_users_network_with_an_awkward_name(tmp_path):
    name = "=<b>$x_$ é.bnet"
    (tmp_path / name).write_text("A, signal & !B\nB, A\nC, 1", encoding="utf-16")
    settings = [
        f"model={name}",
        "pin=B=0",
        "start=signal=1",
        "inputs=free",
        "steps=500",
        "p=0.001,0.05",
    ]
    assert run(tmp_path, "reproduce", "8", "--set", *settings).returncode == 0
    genes = {row["gene"]: row for row in rows(tmp_path / "results/data/your_genes.csv")}
    assert {gene: (row["role"], row["stays_frozen"]) for gene, row in genes.items()} == {
        "A": ("gene", "False"),
        "B": ("pinned", "True"),
        "C": ("gene", "True"),
        "signal": ("input", "False"),
    }
    for page in tmp_path.rglob("*.html"):
        text = page.read_text(encoding="utf-8")
        assert "<b>$x" not in text
        assert "too short to have mixed at p = 0.001" in " ".join(text.split())
    front = (tmp_path / "results/index.html").read_text(encoding="utf-8")
    assert "08_your_network.html#your-model" in front
    assert "your_response.png" in front
    assert "your_one_mistake" not in front


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--set", "realisations=3"], "'realisations'; the nearest match is 'realizations'"),
        (["--set", "p=0.1,2"], r"p must lie in \[0, 1\], not 2"),
        (["--set", "n=many"], "n must be a whole number"),
        (["--set", "model=missing.bnet"], "no file missing.bnet"),
        (["--set", "p=0,01"], "decimal comma. Write 0.01"),
        (["--set", "pin=A=0", "pin=A=1"], "both 0 and 1"),
        (["--set", "n=20", "--set", "n=30"], "both 20 and 30"),
        (["--jobs", "0"], "jobs must be at least 1"),
        (["."], "is a folder"),
        (["--set", "n=20", "02"], "notebooks go first"),
        (["02_haming"], "nearest match is '02_hamming'"),
    ],
)
def test_a_mistake_stops_the_run_before_it_starts(tmp_path, arguments, message):
    done = run(tmp_path, "reproduce", *arguments)
    assert done.returncode == 2
    assert re.search(message, done.stderr)
    assert not any(tmp_path.iterdir())


LONG_SWEEP = """
import pathlib, time, rbnlib
study = rbnlib.Study("long", globals(), {}, {})
def draw(rng):
    time.sleep(0.6 if pathlib.Path("slow").is_dir() else 0)
    return rng.random()
study.table("x", "", {"value": study.sweep(draw, 200)})
study.finish()
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_run_leaves_no_process_and_goes_on(tmp_path, stop):
    (tmp_path / "long.py").write_text(LONG_SWEEP)
    (tmp_path / "slow").mkdir()
    command = ["reproduce", "long.py", "--jobs", "2", "--out"]
    # Tests that run in the background ignore Ctrl-C, and a child would inherit that.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    process = psutil.Popen([*RBNLIB, *command, "stopped"], cwd=tmp_path)
    signal.signal(signal.SIGINT, inherited)
    wait_until(lambda: any(tmp_path.glob("stopped/store/*/*.npz")))
    children = process.children(recursive=True)
    process.send_signal(stop)
    assert process.wait(PATIENCE) != 0
    wait_until(lambda: not any(map(is_alive, children)))
    assert not (tmp_path / "stopped/records/long.json").exists()

    (tmp_path / "slow").rmdir()
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("stopped/store/*/*.npz")}
    assert run(tmp_path, *command, "stopped").returncode == 0
    assert kept == {path: path.stat().st_mtime_ns for path in kept}
    assert len(list(tmp_path.glob("stopped/store/*"))) == 1

    def draw(rng):
        return rng.random()

    whole = rbnlib.Study("long", {"out": tmp_path / "whole"}, {}, {}).sweep(draw, 200)
    assert [float(row["value"]) for row in rows(tmp_path / "stopped/data/x.csv")] == list(whole)


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_version_and_help_load_nothing_heavy():
    for flag, expected in [("--version", rbnlib.__version__), ("--help", "reproduce")]:
        command = [sys.executable, "-X", "importtime", *RBNLIB[1:], flag]
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        assert expected in done.stdout
        assert "numpy" not in done.stderr


def test_a_killed_kernel_fails_its_notebook_alone(tmp_path):
    (tmp_path / "dies.py").write_text(
        "# %%\nprint('so far')\n\n# %%\nimport os\nos.kill(os.getpid(), 9)"
    )
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/beside.py").write_text("TEXT = 'mind this'")
    (tmp_path / "mine/lives.py").write_text("import beside, warnings\nwarnings.warn(beside.TEXT)")
    done = run(tmp_path, "reproduce", "dies.py", "mine/lives.py", "--jobs", "1")
    assert done.returncode == 1
    assert "dies failed: its kernel was killed (SIGKILL)" in done.stderr
    assert "lives: Warning: mind this" in done.stderr
    assert report(tmp_path / "results")["lives"]["error"] is None
    assert "mind this" in (tmp_path / "results/index.html").read_text(encoding="utf-8")
    assert "so far\n" in (tmp_path / "results/notebooks/dies.html").read_text(encoding="utf-8")


def test_notebooks_share_the_workers_and_a_hungry_one_runs_again_alone(tmp_path):
    code = "import os\nworkers = int(os.environ['RBNLIB_WORKERS'])\n"
    (tmp_path / "a.py").write_text(f"{code}if workers < 4:\n    raise MemoryError")
    (tmp_path / "b.py").write_text(f"{code}assert workers == 2")
    done = run(tmp_path, "reproduce", "a.py", "b.py", "--jobs", "4")
    assert done.returncode == 0, done.stderr
    assert "a failed: MemoryError" in done.stderr
