"""Spreadsheets whose header says which columns hold the nodes and the rules."""

import re
from collections.abc import Iterator

from .gates import Warn
from .header import NODES_TITLE, RULES_TITLE
from .lines import Line, mask_brackets, strip_comment
from .unsupported import PROBABILITIES

Row = tuple[int, list[str]]  # the number of its first line, and its cells

_OPERATOR = re.compile(r"[&|!]")
_LOGIC = re.compile(r"[&|!]|\b(?:AND|OR|NOT)\b")
_NAME_IN_QUOTES = re.compile(r'"([^"`]+)"')
_NOTES_TITLE = re.compile(
    r"\b(descri|remark|note|comment|ref|source|evidence|expla|type)", re.IGNORECASE
)
_CLEAR_RULES_TITLE = re.compile(r"rule|formula|logic|equation|boolean|update|factor", re.IGNORECASE)
_PROBABILITY_TITLE = re.compile(
    r"probabilit|\b(prob[as]?|chances?|likelihoods?)\b|^(p|pr|weights?)$", re.IGNORECASE
)
_DYNAMICS_TITLE = re.compile(r"\b(rate|delay|priorit|init|start|fixed|constant|max)", re.IGNORECASE)


def rules_of_table(text: str, warn: Warn) -> list[Line] | None:
    """A line 'target<tab>rule' for each row, or None if the header calls for no choice of columns.

    A plain rule file, with or without the two titles in their usual order, gives None.
    """
    text = re.sub(r"\r\n?", "\n", text.rstrip("\x1a")) + "\n"
    delimiter = max(",;\t", key=lambda sign: len(_first_row(text, sign)))
    titles = [" ".join(cell.replace("_", " ").split()) for cell in _first_row(text, delimiter)]
    node_columns = _columns_titled(NODES_TITLE, titles)
    rule_columns = _columns_titled(RULES_TITLE, titles)
    node_columns = [column for column in node_columns if column not in rule_columns]
    if not node_columns or not rule_columns:
        return None
    has_two_titles = sum(map(bool, titles)) == 2
    if has_two_titles and node_columns == [0]:
        return None
    (header_line, _), *rows = _rows(text, delimiter)
    if has_two_titles and _is_plain_rule_file(titles, node_columns[0] < rule_columns[0], rows):
        return None
    rule_columns = _likeliest_rule_columns(rule_columns, titles, rows)
    if not rule_columns:
        return None

    for title in titles:
        if _PROBABILITY_TITLE.search(title):
            raise ValueError(f"line {header_line}: the column {title!r}: {PROBABILITIES}")
        if _DYNAMICS_TITLE.search(title):
            warn(f"line {header_line}: the column {title!r} is ignored; only the rules are read")
    rule_column = _only_column(rule_columns, "rules", titles, header_line)
    rows = [_aligned(row, titles, [*node_columns, rule_column], delimiter) for row in rows]
    node_columns = _most_used_columns(node_columns, rule_column, titles, rows)
    node_column = _only_column(node_columns, "nodes", titles, header_line)

    lines = []
    for number, cells in rows:
        target, rule = _cell_as_text(cells[node_column]), _cell_as_text(cells[rule_column])
        if target or rule:
            lines.append((number, f"{target}\t{rule}"))
    return lines


def refuse_text_above_header(lines: list[Line]) -> None:
    """Explain a file that failed because a caption or a note stands above its header."""
    if not lines or re.search(r"[,;\t=]", lines[0][1]):
        return
    for number, line in lines[1:5]:
        titles = re.split("[,;\t]", line.replace("_", " "))
        node_columns = _columns_titled(NODES_TITLE, titles)
        rule_columns = _columns_titled(RULES_TITLE, titles)
        if set(node_columns) - set(rule_columns) and rule_columns:
            raise ValueError(
                f"line {number}: this looks like the header. Put a '#' before each line above it"
            ) from None


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    """The rows that are neither empty nor comments. A cell in quotes may hold any sign.

    The module csv would refuse a long rule, and take a quote in a comment for the start of a cell.
    """
    skipped_line = re.compile(r'[ \t\ufeff]*+(?:#.*|"?sep=.*)\n')
    in_quotes = rf' *+"((?:[^"]|"")*+)" *+(?=[{delimiter}\n])'
    cell = re.compile(rf"(?:{in_quotes}|([^{delimiter}\n]*+))([{delimiter}\n])")
    position, number = 0, 1
    while position < len(text):
        start, cells = position, []
        if skipped := skipped_line.match(text, position):
            position = skipped.end()
        else:
            for found in cell.finditer(text, position):
                cells.append(found[2] if found[1] is None else found[1].replace('""', '"'))
                position = found.end()
                if found[3] == "\n":
                    break
        if "".join(cells).strip(" \t,;") and not cells[0].lstrip().startswith("#"):
            yield number, cells
        number += text.count("\n", start, position)


def _first_row(text: str, delimiter: str) -> list[str]:
    """Its cells, or none if a delimiter stands between brackets, as in the rule 'x, all(a, b)'."""
    _, cells = next(_rows(text, delimiter), (0, []))
    if any(re.search(r"[()]", mask_brackets(cell)) for cell in cells):
        return []
    return [cell.partition(" #")[0] for cell in cells]


def _columns_titled(pattern: re.Pattern[str], titles: list[str]) -> list[int]:
    return [
        column
        for column, title in enumerate(titles)
        if pattern.search(title) and not _NOTES_TITLE.search(title) and not _OPERATOR.search(title)
    ]


def _is_plain_rule_file(titles: list[str], nodes_come_first: bool, rows: list[Row]) -> bool:
    """Whether each line is just 'target, rule'. The first may be a rule, as in 'rule, gene'."""
    words = {word for _, cells in rows for word in re.findall(r"\w+", " ".join(cells))}
    if any(title.replace(" ", "_") in words for title in titles):
        return True
    has_row_numbers = not titles[0] and all(cells[0].strip().isdigit() for _, cells in rows)
    return nodes_come_first and not has_row_numbers


def _likeliest_rule_columns(columns: list[int], titles: list[str], rows: list[Row]) -> list[int]:
    """'Rule' wins over 'Function', which counts only if its column holds logic or names nodes.

    A column 'Regulator' needs logic, since a list of edges has that title too.
    """
    if clear := [column for column in columns if _CLEAR_RULES_TITLE.search(titles[column])]:
        return clear
    likely = []
    for column in columns:
        entries = " ".join(cells[column] for _, cells in rows if column < len(cells))
        others = {
            cell.strip() for _, cells in rows for cell in cells[:column] + cells[column + 1 :]
        }
        names_nodes = not others.isdisjoint(re.findall(r"\w+", entries))
        if _LOGIC.search(entries) or (names_nodes and "regulat" not in titles[column].lower()):
            likely.append(column)
    return likely


def _most_used_columns(
    columns: list[int], rule_column: int, titles: list[str], rows: list[Row]
) -> list[int]:
    """The columns of nodes whose entries the rules use most. The title 'Target' wins a tie."""
    used = {word for _, cells in rows for word in re.findall(r"\w+", cells[rule_column])}

    def rank(column: int) -> tuple[int, bool]:
        names = [re.findall(r"\w+", cells[column]) for _, cells in rows]
        uses = sum(used.issuperset(name) for name in names if name and not "".join(name).isdigit())
        return uses, titles[column].lower() in ("target", "targets")

    best = max(map(rank, columns))
    return [column for column in columns if rank(column) == best]


def _only_column(columns: list[int], content: str, titles: list[str], line: int) -> int:
    if len(columns) > 1:
        listed = " and ".join(repr(titles[column]) for column in columns)
        raise ValueError(
            f"line {line}: the columns {listed} could each hold the {content}. Keep the title of "
            "the right one, and call the others 'Notes'"
        )
    return columns[0]


def _aligned(row: Row, titles: list[str], formula_columns: list[int], delimiter: str) -> Row:
    """The row with one cell for each title. Brackets and backticks protect a formula's commas."""
    number, pieces = row
    cells: list[str] = []
    for piece in pieces:
        if len(cells) - 1 in formula_columns and _is_unfinished(cells[-1]):
            cells[-1] += delimiter + piece
        else:
            cells.append(piece)
    for column, cell in enumerate(cells[1:], 1):  # the first may hold untitled row numbers
        has_title = column < len(titles) and titles[column]
        if cell.strip() and not has_title:
            raise ValueError(
                f"line {number}: {cell.strip()[:40]!r} stands in a column without a title. Put a "
                f'cell that holds {delimiter!r} between "quotes", and such a name between '
                "`backticks`"
            )
    return number, cells + [""] * (len(titles) - len(cells))


def _is_unfinished(formula: str) -> bool:
    if formula.count("`") % 2:
        return True
    formula = strip_comment(formula)
    return formula.count("(") > formula.count(")")


def _cell_as_text(cell: str) -> str:
    """Quotes inside a cell mark a name, as backticks do."""
    return " ".join(strip_comment(_NAME_IN_QUOTES.sub(r"`\1`", cell)).split())
