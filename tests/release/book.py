"""What users of the command and of the notebooks rely on: flags, parameters, files and figures.

To record them, run this from `tests` with the release on the path, after a quick run of all its
notebooks: `python -m release.book NOTEBOOKS RESULTS FOLDER`.
"""

import csv
import json
import re
import subprocess
import sys
from pathlib import Path

import papermill

import rbnlib

RELEASES = ("0.3.0", "0.4.0")
COMMANDS = ("", "reproduce", "notebooks", "forget")
PAPERS_FIGURES = [f"fig{number}" for number in range(1, 9)]


def released(release):
    return json.loads((Path(__file__).parent / release / "book.json").read_bytes())


def flags(command):
    words = [sys.executable, "-m", "rbnlib", *command.split(), "--help"]
    text = subprocess.run(words, capture_output=True, text=True, check=True).stdout
    usage = text.partition("\n\n")[0]
    return re.findall(r"--[\w-]+", usage)


def parameters(notebook):
    """Each parameter's default, as it is written."""
    return {name: one["default"] for name, one in papermill.inspect_notebook(notebook).items()}


def figures(notebook):
    """The checksum line of each series, by the name under which its figure is saved."""
    found = {}
    for cell in json.loads(notebook.read_bytes())["cells"]:
        for output in cell.get("outputs", []):
            if name := output.get("metadata", {}).get("image/png", {}).get("name"):
                *series, _all_together = "".join(output["data"]["text/plain"]).splitlines()
                found[name] = series
    return found


def columns(path):
    with path.open(encoding="utf-8", newline="") as file:
        return next(csv.reader(file))


def assert_keeps_its_files(name, out):
    """A run saves each table of the releases, and adds columns only at the end.

    A small run may have nothing to draw, so only the figures that it saved are checked.
    """
    for release in RELEASES:
        if then := released(release)["notebooks"].get(name):
            assert_keeps_the_files_of(then, name, out)


def assert_keeps_the_files_of(then, name, out):
    record = json.loads((out / "records" / f"{name}.json").read_bytes())
    assert set(then["tables"]) <= set(record["tables"])
    drawn = {key: heads for key, heads in then["figures"].items() if key in record["figures"]}
    for key, heads in (then["tables"] | drawn).items():
        expected = [head for head in heads if not head.startswith("p=")]
        if expected != heads:  # the table ends with a column for each noise strength
            expected += [f"p={p:g}" for p in record["parameters"]["p"]]
        assert columns(out / "data" / f"{key}.csv")[: len(expected)] == expected, key


def described(notebook, results):
    record = json.loads((results / "records" / f"{notebook.stem}.json").read_bytes())
    found = {"parameters": parameters(notebook)}
    for kind in ("tables", "figures"):
        found[kind] = {name: columns(results / "data" / f"{name}.csv") for name in record[kind]}
    drawn = figures(notebook)
    found["series"] = {name: drawn[name] for name in PAPERS_FIGURES if name in drawn}
    return found


if __name__ == "__main__":
    assert rbnlib.__version__ == RELEASES[-1], "only the release itself records its results"
    notebooks, results, folder = map(Path, sys.argv[1:])
    book = {
        "flags": {command: flags(command) for command in COMMANDS},
        "claims": columns(results / "claims.csv"),
        "notebooks": {
            path.stem: described(path, results) for path in sorted(notebooks.glob("[0-9]*.ipynb"))
        },
    }
    text = json.dumps(book, indent=1, ensure_ascii=False) + "\n"
    (folder / "book.json").write_text(text, encoding="utf-8")
