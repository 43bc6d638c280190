"""Gather the notebooks' records into index.html, claims.csv and provenance.json."""

import platform
import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

import joblib

from .. import _files
from .._study import run_records, written_files
from .._study.claims import COLUMNS as CLAIM_COLUMNS
from .._study.claims import scorecard
from .._study.display import verdict_html
from .._study.results_folder import BUNDLED, bundled_notebooks, forget, points_file
from . import pages, preface

_DAMAGED = {"error": "its record is damaged; run it again"}
_OF_OLDER_CLAIMS = {"kind": "result", "expect": "", "argued_in": ""}


def add_run(out: Path, name: str, run: dict[str, Any]) -> None:
    """Record how a notebook's run went, and with what, and renew the report."""
    machine = {"system": platform.system(), "type": platform.machine(), "cores": joblib.cpu_count()}
    outcome = {**run, "versions": run_records.versions(), "machine": machine}
    run_records.write(out, "runs", name, outcome)
    _write(out)


def remove_run(out: Path, name: str) -> None:
    """Take a run out of the report, and free its names."""
    has_report = any(written_files.is_ours(out, file) for file in written_files.INDEX_FILES)
    if has_report:
        written_files.refuse_foreign(out, *written_files.INDEX_FILES)
    freed = forget(out, name)
    if has_report:
        _write(out)
    print(f"{name} is no longer a run in {out}. Freed names: {', '.join(freed) or 'none'}.")
    print("Its figures, tables and pages stay until another run replaces them.")


def what_is_missing(runs: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Why some of these runs have tested nothing, for the scorecard."""
    failed = [name for name, run in runs.items() if run.get("error")]
    unchecked = [name for name in runs if runs[name].get("parameters", {}).get("checks") is False]
    missing = []
    if failed:
        missing.append(f"{', '.join(failed)} failed")
    if unchecked:
        missing.append(f"the checks were left out of {', '.join(unchecked)}")
    return missing


def _write(out: Path) -> None:
    """Report the latest run of every notebook in `out`, also from earlier commands."""
    bundled = bundled_notebooks()
    runs, claims = {}, []
    names = run_records.runs_in(out, "runs")
    for name in sorted(names, key=lambda name: (name not in bundled, name)):
        run = run_records.read(out, "runs", name) or _DAMAGED
        # The findings of an earlier run must not stand in for those of one that failed.
        record = {} if run["error"] else run_records.read(out, "records", name)
        for claim in record.pop("claims", []):
            origin = {"notebook": name, "scale": record["parameters"]["scale"]}
            claims.append(_OF_OLDER_CLAIMS | claim | origin)
        runs[name] = {**record, **run}
    written_files.write(out, "claims.csv", _files.csv_text(CLAIM_COLUMNS, claims))
    written_files.write(out, "provenance.json", _files.json_text({"format": 1, "notebooks": runs}))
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

    # A reader's copy repeats the claims of its original, so the book's own runs count if any.
    of_book = [name for name in runs if runs[name].get("source", name) in (BUNDLED, *bundled)]
    counted = of_book or list(runs)
    findings = [claim for claim in claims if claim["notebook"] in counted]
    missing = what_is_missing({name: runs[name] for name in counted})
    not_run = [name[:2] for name in bundled if name not in runs]
    if of_book and not_run:
        missing.append(f"of the book's chapters, {', '.join(not_run)} did not run")

    has_model = any("about_model" in run for run in runs.values())
    page = pages.templates.get_template("model.html" if has_model else "index.html").render(
        preface=preface.read(with_page),
        runs=runs,
        of_book=of_book,
        titles=titles,
        pages=with_page,
        claims=claims,
        findings=findings,
        scorecard=scorecard(findings, missing),
        papers_figures=sorted(of_paper),
        further_figures=further,
        address=pages.address,
        points_file=partial(points_file, out),
        verdict_html=verdict_html,
    )
    written_files.write(out, "index.html", page)
    pages.link(out, {name: titles[name] for name in with_page})


def _title(name: str, run: dict[str, Any], is_bundled: bool) -> str:
    title = run.get("title", name)
    return title if is_bundled or title == name else f"{title} ({name})"
