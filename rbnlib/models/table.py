"""The result of an analysis: columns by name, and the warnings that go with them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments, stats


class Table(dict[str, np.ndarray]):
    """A dict of equally long columns, as `Study.table` and `pandas.DataFrame` take it.

    Parameters
    ----------
    columns : dict
        Arrays by name. They are broadcast against each other, and flattened.
    warnings : iterable of str
        Sentences that limit what may be concluded from the numbers. Kept as `warnings`.

    Examples
    --------
    >>> from rbnlib import models
    >>> table = models.Table({"gene": ["A", "B"], "p": [[0.1], [0.2]], "q": [[1, 2], [3, 4]]})
    >>> table.where(gene="B")["q"].tolist()
    [2, 4]
    """

    def __init__(self, columns: Mapping[str, ArrayLike], warnings: Iterable[str] = ()) -> None:
        arrays = np.broadcast_arrays(*columns.values())
        super().__init__(zip(columns, (array.flatten() for array in arrays), strict=True))
        self.warnings = list(warnings)

    def rows(self, index: Any) -> Table:
        """The rows that `index` selects: a slice, a mask or a list of row numbers."""
        return Table({head: column[index] for head, column in self.items()}, self.warnings)

    def where(self, **wanted: Any) -> Table:
        """The rows in which each column has the `wanted` value."""
        matches = [self[head] == value for head, value in wanted.items()]
        return self.rows(np.all(matches, axis=0))

    def with_errors(self, value: str, error: str = "") -> list[str]:
        """The column `value` as texts, "0.46 ± 0.01". `error` is value + "_error" by default."""
        pairs = zip(self[value], self[error or f"{value}_error"], strict=True)
        texts = [stats.with_error(*pair) for pair in pairs]
        return [text.removesuffix(" ± 0").replace("no value", "–") for text in texts]

    def samples(self, value: str, error: str = "") -> np.ndarray:
        """Two rows whose mean is `value` and whose error is `error`, for `plots.simulation`."""
        mean, its_error = self[value], self[error or f"{value}_error"]
        if np.isnan(its_error).all():
            return np.array([mean])
        return np.array([mean - its_error, mean + its_error])

    def __missing__(self, head: str) -> np.ndarray:
        raise KeyError(str(_arguments.unknown("column", head, self)))


def stacked(tables: Iterable[Table], warnings: Iterable[str] = ()) -> Table:
    """The rows of tables that have the same columns, one table after the other."""
    parts = list(tables)
    columns = {head: np.concatenate([part[head] for part in parts]) for head in parts[0]}
    return Table(columns, warnings)
