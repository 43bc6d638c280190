"""One run of one notebook: its parameters, its sweeps, its figures and its claims."""

from __future__ import annotations

import math
import os
import warnings
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments, _figure_data, _files
from ..models.environment import held_values
from ..models.model import Model
from . import (
    answers,
    cell_history,
    claims,
    detect_notebook,
    display,
    parameters,
    run_records,
    written_files,
)
from .results_folder import TEST_OUT_VARIABLE, Folder, bundled_notebooks, points_file
from .samples import sample_columns
from .sliders import Explorer
from .sweeps.fingerprint import fingerprint
from .sweeps.progress import progress
from .sweeps.sweep import sweep

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..network import Network

_SHOWN_ROWS = 20
_NOT_SHOWN = ("out", "jobs", "scheduler", "checks")  # they change no figure and no table
_ABOUT_OPEN_CHECKS = (
    "An open check does not speak against its statement: this quick run is too small to decide it. "
    "The verdicts at the paper's size are in the project's docs/claims.md, "
    'and scale = "paper" computes them.'
)
_SHARED_NAME = "these are a figure's points, and another file has their name"


class Study:
    """Check a notebook's parameters, and collect what it finds.

    Parameters
    ----------
    name : str
        Enters the seed of every sweep, so a copy of a notebook that keeps it keeps its numbers.
    namespace : dict
        The notebook's `globals()`, read as they are now. A parameter that is None there takes the
        scale's value. Give no parameter's name to anything else.
    quick, paper : dict
        The parameters at each scale. `paper` lists only those that differ.
    kinds : dict, optional
        How to check the notebook's own parameters, by name: as a "probability", a "count" from 1,
        an "index" from 0, a "flag", the "names" of nodes, or named "formulas". `values` gives the
        checked values.

    Raises
    ------
    ValueError
        If a parameter is misspelt, or has an impossible value.

    Examples
    --------
    >>> import rbnlib
    >>> study = rbnlib.Study("mine", {"n": "1e3"}, quick=dict(n=100, k=[2]), paper=dict(n=10_000))
    This run: scale = quick, seed = 1, n = 1000, k = [2].
    >>> study.values("n k")
    [1000, [2]]
    """

    # Pickles of older releases lack these attributes.
    _saved_before_model: set[str] | None = None
    _remove_reminder: Callable[[], None] | None = None

    def __init__(
        self,
        name: str,
        namespace: Mapping[str, Any],
        quick: Mapping[str, Any],
        paper: Mapping[str, Any],
        kinds: Mapping[str, str] | None = None,
    ) -> None:
        kinds = kinds or {}
        defaults = {**parameters.COMMON, **quick}
        defaults |= {key: None for key in kinds if key not in defaults}
        run, notebook = detect_notebook.notebook(name, namespace)
        cell_history.refuse_misspelt(namespace, defaults, notebook)
        studies = [key for key, value in namespace.items() if isinstance(value, Study)]
        given = cell_history.given_values(namespace, defaults, studies, notebook)
        checked = parameters.resolve(given, defaults, paper, kinds)
        if test_folder := os.environ.get(TEST_OUT_VARIABLE):
            checked["out"] = test_folder

        self._name = name
        self._namespace = namespace
        self._values = checked | {key: given[key] for key in given if key not in checked}
        self._folder = Folder(checked["out"], name, run, notebook)
        self._moved: dict[str, str] = {}
        self._lambdas: dict[str, list[object]] = {}
        self._figures: dict[str, str] = {}
        self._tables: dict[str, str] = {}
        self._explorers: list[Explorer] = []
        self._notes: dict[str, None] = {}
        self._claims: dict[str, dict[str, Any]] = {}
        settings = [
            f"{key} = {display.brief(value)}"
            for key, value in checked.items()
            if value is not None and key not in _NOT_SHOWN
        ]
        display.paragraph(f"This run: {', '.join(settings)}.", "parameters")
        if changed := cell_history.changed_since_last_run(namespace, name, self._values):
            advice = "Run everything below: until then, it shows the results of the old values."
            text = f"You have changed {', '.join(changed)}. {advice}"
            self._remove_reminder = display.reminder(text)

    def values(self, names: str) -> list[Any]:
        """The values of some parameters.

        Parameters
        ----------
        names : str
            Their names, with spaces between them, as in "n k p".

        Returns
        -------
        list
            One value for each name. The book's parameters and those in `kinds` are checked, and
            `k` and `p` are always lists.

        Raises
        ------
        ValueError
            If the notebook has no such parameter.
        """
        for name in names.split():
            if name not in self._values and name not in self._namespace:
                raise _arguments.unknown("parameter", name, self._values)
            self._values.setdefault(name, self._namespace.get(name))
        return [self._values[name] for name in names.split()]

    def __getstate__(self) -> dict[str, Any]:
        # An experiment that reaches the study must not drag the whole notebook along.
        return vars(self) | {"_namespace": {}, "_explorers": [], "_remove_reminder": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._lambdas = state.get("_lambdas", state.get("_nameless", {}))  # its name up to 0.4

    def sweep(self, experiment: Callable[..., Any], realizations: int, /, **arguments: Any) -> Any:
        """Run `rbnlib.sweep` with this notebook's seed, workers and folder.

        Sweeps are independent if they differ in the experiment's name or in a scalar argument.
        Experiments without a name, such as lambdas, are independent if they differ at all.

        Parameters
        ----------
        experiment : callable
            Called as ``experiment(rng, **arguments)``. It returns numbers, or a dict of them.
        realizations : int
            How often to call it.
        **arguments
            Passed on to `experiment`.

        Returns
        -------
        ndarray or dict of ndarray
            The results, with one row for each realization.
        """
        scalars = [(key, str(v)) for key, v in arguments.items() if isinstance(v, Real | str)]
        name = getattr(experiment, "__name__", "<lambda>")
        label = repr((self._name, name, sorted(scalars)))
        seed = [self._values["seed"], zlib.crc32(label.encode())]
        if name == "<lambda>":
            earlier = self._lambdas.setdefault(label, [])
            identity = fingerprint(experiment).code or experiment
            if identity not in earlier:
                earlier.append(identity)
            if rank := earlier.index(identity):
                seed.append(rank)
        where = {key: self._values[key] for key in ("jobs", "scheduler")}
        store = self._folder.root / "store"
        return sweep(experiment, realizations, seed=seed, store=store, **where, **arguments)

    def progress(self, items: Iterable[Any], title: str = "") -> Iterable[Any]:
        """Loop over `items`. If that takes long, a bar with the `title` shows the progress."""
        return progress(items, title)

    def environment(
        self,
        net: Network,
        pin: Mapping[str, int] | None = None,
        start: Mapping[str, int] | None = None,
        inputs: str = "held",
    ) -> dict[str, int]:
        """The values at which to hold a model's nodes. A note gives each, and its source.

        An input takes its value from `pin`, else from `start`, else from the model's file, else 0.
        A species that an SBML file declares constant is held too.

        Parameters
        ----------
        net : Network
            The model.
        pin, start : dict, optional
            0 or 1, by the name of a node.
        inputs : {"held", "free"}
            With "free", only `pin` holds anything.

        Returns
        -------
        dict
            0 or 1 by name, for `Network.pinned`.
        """
        values, said = held_values(net, pin, start, inputs)
        self.note(said)
        return values

    def model(
        self,
        path: str | os.PathLike[str],
        pin: Mapping[str, int] | None = None,
        start: Mapping[str, float] | None = None,
        inputs: str = "held",
    ) -> Model:
        """Read a model's file, hold nodes as `environment` does, and settle the start of the rest.

        A gene takes its start from `start`, where "*" stands for all that it does not name, else
        from the file. Failing both, it starts at random, or at 0 if there is a `start`.

        If the notebook's parameter `model` is given, the report's front page shows only what is
        saved after this call.

        Parameters
        ----------
        path : str or path
            A file that `rbnlib.read_model` reads.
        pin, start, inputs
            As for `environment`. `start` may give chances too.

        Returns
        -------
        Model
            It holds the network `net`, its `start`, and in `sources` the sentences for a note.
        """
        if self._saved_before_model is None:
            self._saved_before_model = set(self._saved())
        return Model(path, pin, start, inputs)

    def _saved(self) -> list[str]:
        return [*self._figures, *self._tables, *self._notes]

    def show(self, content: str | Mapping[str, ArrayLike]) -> None:
        """Typeset `content`, a sentence or a dict of columns. Nothing is saved."""
        if isinstance(content, str):
            display.paragraph(content)
        else:
            display.table(list(content), _rows(content))

    def answer(
        self, given: Any, expected: ArrayLike, within: ArrayLike = 1e-9, *, function: str = ""
    ) -> None:
        """Tell a student whether a task's result is right. A wrong one does not stop the notebook.

        Parameters
        ----------
        given : array_like or None
            The student's numbers. None stands for a task that is not yet done.
        expected : array_like
            The right numbers, in the same shape.
        within : array_like
            How far each number may be off.
        function : str, optional
            The name of the student's function. `given` and `expected` then hold one entry for each
            call of it, and a missing or misshapen result is explained in terms of that function.
        """
        if function:
            comment = answers.comment_on_calls(function, given, expected, within)
        else:
            comment = answers.comment(given, expected, within)
        display.paragraph(comment, "answer")

    def note(self, text: str) -> None:
        """Typeset `text` as a remark that also belongs on the front page of the report."""
        display.paragraph(text, "note")
        self._notes[text] = None

    def figure(self, figure: Figure, name: str, caption: str) -> None:
        """Show a figure, and save it with the numbers that `plots` drew on it.

        Parameters
        ----------
        figure : matplotlib.figure.Figure
            Usually from `rbnlib.plots.panels`.
        name : str
            The files are figures/NAME.png, figures/NAME.pdf and data/NAME.csv.
        caption : str
            Shown below the figure, and in the report.

        Raises
        ------
        ValueError
            If `name` is empty, no text, or leads out of the results folder.
        FileExistsError
            If one of the files exists, and is not as rbnlib wrote it.
        """
        root = self._folder.root
        name, reason = self._folder.place(name)
        _warn_if_saved_before("figure", name, self._figures)
        written_files.refuse_foreign(root, f"figures/{name}.png", f"figures/{name}.pdf")
        if aside := self._folder.move_points_aside(name, for_figure=True):
            self._say_where(aside, _SHARED_NAME)
        points = points_file(root, name)
        png = display.render(figure, "png", dpi=display.DOTS_PER_INCH)
        pdf = display.render(figure, "pdf", metadata={"CreationDate": None})
        rows = [row for series in _figure_data.series_of(figure) for row in series.rows()]
        written_files.write(root, points, _files.csv_text(_figure_data.COLUMNS, rows))
        written_files.write(root, f"figures/{name}.png", png)
        written_files.write(root, f"figures/{name}.pdf", pdf)
        display.Picture(figure, png, caption, name)
        self._figures[name] = caption
        if reason:
            self._say_where(f"figures/{name}.png", reason)
        if points != f"data/{name}.csv":
            self._say_where(points, _SHARED_NAME)

    def explorer(
        self, draw: Callable[..., Figure], caption: str, /, **choices: Sequence[Any]
    ) -> None:
        """Show the figure that `draw` returns, with a slider for each argument in `choices`.

        Parameters
        ----------
        draw : callable
            Returns a figure. The sliders start at the defaults of its arguments.
        caption : str
            Shown below the figure.
        **choices : sequence
            The values of each slider. For the report, `finish` draws all settings, up to 50.
        """
        self._explorers.append(Explorer(draw, caption, choices))

    def table(
        self, name: str, caption: str, columns: Mapping[str, ArrayLike], *, show: bool = True
    ) -> None:
        """Save a table as `data/NAME.csv`.

        Parameters
        ----------
        name : str
            The file's name, without its ending.
        caption : str
            Shown above the table, and in the report.
        columns : dict
            The columns by name, all of the same length.
        show : bool
            Whether to typeset the first 20 rows.

        Raises
        ------
        ValueError
            If the columns differ in length, or `name` is empty, no text, or leads out of the
            results folder.
        FileExistsError
            If the file exists, and is not as rbnlib wrote it.
        """
        rows = _rows(columns)
        shown_caption = caption
        if len(rows) > _SHOWN_ROWS:
            shown_caption += f" All {len(rows)} rows are saved in {name}.csv."
        name, reason = self._folder.place(name)
        _warn_if_saved_before("table", name, self._tables)
        if points := self._folder.move_points_aside(name):
            self._say_where(points, _SHARED_NAME)
        named = [dict(zip(columns, row, strict=True)) for row in rows]
        text = _files.csv_text(list(columns), named)
        written_files.write(self._folder.root, f"data/{name}.csv", text)
        self._tables[name] = caption
        if show:
            display.table(list(columns), rows[:_SHOWN_ROWS], shown_caption)
        if reason:
            self._say_where(f"data/{name}.csv", reason)

    def samples(
        self,
        name: str,
        caption: str,
        measured: Mapping[int, Mapping[str, ArrayLike]],
        *,
        n: int | Mapping[int, int],
        p: ArrayLike,
    ) -> None:
        """Save `data/NAME_samples.csv`, with a row for each network and noise strength.

        The columns are n, k, p, seed and realization, and then what was measured.

        Parameters
        ----------
        name, caption : str
            As for `table`. The table is saved, and not shown.
        measured : dict
            For each K, the columns by name. A column has the shape (networks, len(p)), or
            (networks,) if it does not depend on the noise.
        n : int or dict
            The number of nodes, or that number for each K.
        p : array_like
            The noise strengths.

        Raises
        ------
        ValueError
            If the columns differ between the values of K, or one has another shape.
        """
        columns = sample_columns(measured, n, p, self._values["seed"])
        self.table(f"{name}_samples", caption, columns, show=False)

    def _say_where(self, file: str, reason: str) -> None:
        self._moved[file] = f"Saved as {file}, because {reason}."
        display.remark(self._moved[file])

    def claim(
        self,
        claim: str,
        where: str,
        stated: str,
        quantity: str,
        samples: ArrayLike | Mapping[str, ArrayLike],
        *,
        near: tuple[float, float] | None = None,
        above: float = -math.inf,
        below: float = math.inf,
        allowance: float = 0.0,
        why: str = "",
        kind: str = "result",
        expect: str = "reproduced",
        needs: Mapping[str, Sequence[Any]] | None = None,
        argued_in: str = "",
    ) -> None:
        """Test a statement of the paper, show the verdict and record it.

        The verdict is "reproduced" if the 99% interval of every case meets the criterion, "differs"
        if that of one case lies wholly outside it, and otherwise "inconclusive".

        Parameters
        ----------
        claim, where, stated, quantity : str
            The statement, its place in the paper, the paper's word on it, and what is measured.
        samples : array_like or dict
            Measurements of `quantity`, with one row for each independent network. A dict holds
            several labelled cases. An empty case counts as not run.
        near : (value, margin), optional
            The criterion: each case's mean lies within the margin of the value.
        above, below : float, optional
            One or both bounds on each case's mean, in place of `near`.
        allowance : float
            A possible systematic error from finite N or T. It makes both "reproduced" and
            "differs" harder to reach.
        why : str
            The reason for the criterion.
        kind : {"main result", "result", "background", "misprint"}
            How the scorecard counts the claim.
        expect : {"reproduced", "differs"}
            The verdict that the author expects: "differs" for a correction or a misprint. The
            opposite verdict makes ``rbnlib reproduce --strict`` fail.
        needs : dict, optional
            Values that parameters must include, as in ``dict(k=[1, 2])``. A run that lacks one
            can refute the claim, but not confirm it.
        argued_in : str, optional
            The heading of the section that argues the claim. The report links to it.

        Raises
        ------
        ValueError
            If there is no criterion, or `kind`, `expect` or a name in `needs` is unknown.
        """
        low, high = (near[0] - near[1], near[0] + near[1]) if near else (above, below)
        if math.isinf(low) and math.isinf(high):
            raise ValueError("a claim needs a criterion: near, above or below")
        if kind not in claims.KINDS:
            raise _arguments.unknown("kind", kind, claims.KINDS)
        if expect not in ("reproduced", "differs"):
            raise ValueError(f"expect must be 'reproduced' or 'differs', not {expect!r}")
        cases = dict(samples) if isinstance(samples, Mapping) else {"": samples}
        for name, needed in (needs or {}).items():
            (present,) = self.values(name)
            cases |= {f"{name} = {one}": [] for one in needed if one not in np.ravel(present)}
        found = claims.judge(cases, low, high, allowance)
        criterion = claims.criterion(low, high, allowance, why)
        text = {"claim": claim, "where": where, "stated": stated, "quantity": quantity}
        judged = {**found._asdict(), "criterion": criterion, "kind": kind, "expect": expect}
        self._claims[claim] = text | judged | {"argued_in": argued_in}
        display.verdict(self._claims[claim])
        detect_notebook.tell_command_of_claim(self._claims[claim])

    def finish(self) -> None:
        """Write the record from which `rbnlib reproduce` builds its report. Call it last."""
        tested = [_without_nan(claim) for claim in self._claims.values()]
        record = {
            "format": 1,
            "versions": run_records.versions(),
            "parameters": self._values,
            "figures": self._figures,
            "tables": self._tables,
            "claims": tested,
            "notes": list(self._notes),
        }
        if self._moved:
            record["moved"] = list(self._moved.values())
        if self._values.get("model") and self._saved_before_model is not None:
            earlier = self._saved_before_model
            record["about_model"] = [saved for saved in self._saved() if saved not in earlier]
        self._folder.write_record(record)
        if self._remove_reminder:
            self._remove_reminder()
        if detect_notebook.handshake_file():  # only the command's pages use the frames
            for explorer in self._explorers:
                explorer.add_frames()
        if self._values.get("checks") is False:
            display.paragraph("The checks of the paper were left out, since checks is False.")
        if tested:
            display.paragraph(f"In this notebook: {claims.scorecard(tested)}")
        is_open = any(claims.lacks_precision(claim) for claim in tested)
        if is_open and self._values["scale"] == "quick" and self._name in bundled_notebooks():
            display.paragraph(_ABOUT_OPEN_CHECKS)


def _warn_if_saved_before(kind: str, name: str, saved: Mapping[str, str]) -> None:
    """In Jupyter a reader runs a cell again on purpose. In a batch run, a name was used twice."""
    if name in saved and not detect_notebook.is_run_by_hand():
        warnings.warn(f"the {kind} {name} replaces an earlier one of this run", stacklevel=3)


def _rows(columns: Mapping[str, ArrayLike]) -> list[tuple[Any, ...]]:
    plain_columns = [np.asarray(column).tolist() for column in columns.values()]
    return list(zip(*plain_columns, strict=True))


def _without_nan(claim: dict[str, Any]) -> dict[str, Any]:
    """JSON has no NaN, so None stands for it."""
    missing = [key for key, value in claim.items() if isinstance(value, Real) and math.isnan(value)]
    return claim | dict.fromkeys(missing)
