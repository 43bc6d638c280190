"""Gather the notebooks' records into index.html, claims.csv and provenance.json."""

import platform
import re
from functools import partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

import joblib

from .. import __version__, _files
from .._study.claims import COLUMNS as CLAIM_COLUMNS
from .._study.claims import scorecard
from .._study.display import verdict_html
from .._study.results_folder import BUNDLED, bundled_notebooks, forget, points_file
from . import pages, preface

_PACKAGES = ("numpy", "numba", "scipy", "matplotlib", "joblib", "papermill")


def add_run(out: Path, name: str, run: dict[str, Any]) -> None:
    """Record how a notebook's run went, and with what, and renew the report."""
    versions = {"rbnlib": __version__, "python": platform.python_version()}
    versions |= {package: version(package) for package in _PACKAGES}
    machine = {"system": platform.system(), "type": platform.machine(), "cores": joblib.cpu_count()}
    outcome = {**run, "versions": versions, "machine": machine}
    _files.write_json(out / "runs" / f"{name}.json", outcome)
    _write(out)


def remove_run(out: Path, name: str) -> None:
    """Take a run out of the report, and free its names."""
    freed = forget(out, name)
    if (out / "index.html").exists():
        _write(out)
    print(f"{name} is no longer a run in {out}. Freed names: {', '.join(freed) or 'none'}.")
    print("Its figures, tables and pages stay until another run replaces them.")


def _write(out: Path) -> None:
    """Report the latest run of every notebook in `out`, also from earlier commands."""
    bundled = bundled_notebooks()
    runs, claims = {}, []
    paths = out.glob("runs/*.json")
    for path in sorted(paths, key=lambda path: (path.stem not in bundled, path.stem)):
        run = _files.read_json(path) or {"error": "its record is damaged; run it again"}
        # The findings of an earlier run must not stand in for those of one that failed.
        record = {} if run["error"] else _files.read_json(out / "records" / path.name)
        for claim in record.pop("claims", []):
            origin = {"notebook": path.stem, "scale": record["parameters"]["scale"]}
            claims.append({"kind": "result", "expect": "", **claim, **origin})
        runs[path.stem] = {**record, **run}
    _files.write_csv(out / "claims.csv", CLAIM_COLUMNS, claims)
    _files.write_json(out / "provenance.json", {"format": 1, "notebooks": runs})
    _write_front_page(out, runs, claims)


def _write_front_page(out: Path, runs: dict[str, Any], claims: list[dict[str, Any]]) -> None:
    bundled = bundled_notebooks()
    with_page = [name for name in runs if (out / "notebooks" / f"{name}.html").exists()]
    titles = {name: _title(name, runs[name], name in bundled) for name in runs}
    of_paper: list[tuple[str, str, str]] = []
    further: list[tuple[str, str, str]] = []
    for name, run in runs.items():
        for figure, caption in run.get("figures", {}).items():
            gallery = of_paper if re.fullmatch(r"fig\d", figure) else further
            gallery.append((figure, caption, name))
    # A reader's copy repeats the claims of its original.
    ours = [name for name in runs if runs[name].get("source", name) in (BUNDLED, *bundled)]
    findings = [claim for claim in claims if claim["notebook"] in ours] or claims
    page = pages.templates.get_template("index.html").render(
        preface=preface.read(with_page),
        runs=runs,
        titles=titles,
        pages=with_page,
        claims=claims,
        findings=findings,
        scorecard=scorecard(findings),
        galleries={"The paper's figures": sorted(of_paper), "Further figures": further},
        points_file=partial(points_file, out),
        verdict_html=verdict_html,
    )
    _files.write(out / "index.html", page)
    pages.link(out / "notebooks", {name: titles[name] for name in with_page})


def _title(name: str, run: dict[str, Any], is_bundled: bool) -> str:
    title = run.get("title", name)
    return title if is_bundled or title == name else f"{title} ({name})"
