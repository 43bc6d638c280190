"""Copy the figures and the claims of `make paper` into the docs. Run it with `make docs`."""

import csv
import re
import shutil
from pathlib import Path

from rbnlib._study.claims import scorecard
from rbnlib.stats import with_error

DOCS = Path(__file__).parent
RESULTS = DOCS.parent / "results-paper"
INTRODUCTION = """# Claims

<!-- Written by `make docs`. Edit the notebooks, not this page. -->

{scorecard}

The run is the one in [Results](results.md), which also explains the verdicts. Values carry one
standard error, and belong to the least favourable case.
"""


def table_row(claim: dict[str, str]) -> str:
    value = with_error(float(claim["measured"] or "nan"), float(claim["error"] or "nan"))
    case = f" ({claim['case']})" if claim["case"] else ""
    cells = [
        f"{claim['claim']} ({claim['where']})",
        claim["kind"],
        claim["stated"],
        f"{claim['quantity']}: {value}{case}",
        f"{claim['interval']} must lie {claim['criterion']}".removeprefix(" must lie "),
        "**differs**" if claim["verdict"] == "differs" else claim["verdict"],
    ]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    with (RESULTS / "claims.csv").open(encoding="utf-8") as file:
        claims = list(csv.DictReader(file))
    readme = DOCS.parent / "README.md"
    lead = rf"\1\n**{scorecard(claims)}**"
    text = re.sub(r"(<!-- scorecard.*)\n.*", lead, readme.read_text(encoding="utf-8"))
    readme.write_text(text, encoding="utf-8")
    lines = [INTRODUCTION.format(scorecard=scorecard(claims)).rstrip()]
    for notebook in sorted({claim["notebook"] for claim in claims}):
        lines += ["", f"## [{notebook}](../notebooks/{notebook}.ipynb)", ""]
        lines += [
            "| claim | kind | stated | measured | criterion | verdict |",
            "|---|---|---|---|---|---|",
        ]
        lines += [table_row(claim) for claim in claims if claim["notebook"] == notebook]
    (DOCS / "claims.md").write_text("\n".join(lines) + "\n", encoding="utf-8")
    (DOCS / "figures").mkdir(exist_ok=True)
    for name in [*(f"fig{number}" for number in range(1, 9)), "variance_k2"]:
        shutil.copy(RESULTS / "figures" / f"{name}.png", DOCS / "figures")


if __name__ == "__main__":
    main()
