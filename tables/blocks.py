"""Cuts a table out of a grid: without its titles, units, remarks and totals, and without other tables."""

import re
from collections.abc import Callable, Sequence
from dataclasses import fields

from shopbound.data.cells import fold, is_number, text_of
from shopbound.tables.grid import Grid, Row, lone_rows, rows_named, rows_spanned
from shopbound.tables.headers import Profile, is_comment
from shopbound.tables.table import Expected, Table, columns_found
from shopbound.tables.totals import is_total_label, without_totals
from shopbound.tables.units import is_figure, is_unit

OtherBlock = Callable[[Grid, str], None]
"""Takes a block that is no part of the table, and where it stands, such as "above the header"."""

_PROFILED_ROWS = 30  # enough to show which columns hold figures
_RULE = re.compile(r"[-=_+]{5,}")
_SENTENCE = re.compile(r".*(: |\s\S+\s).*|.*:")
_UNIT_LABEL = re.compile(r"[-:]{3,}|\(\D*\)|\[\D*\]|units?|uom|einheit|unité|unidad")


def pass_over_block(block: Grid, where: str) -> None:
    span = f"{rows_spanned(block.rows)}, from column {block.column_name(0)}"
    start = ", ".join(text_of(cell)[:20] for cell in block.rows[0].filled[:3])
    mend = "If it should count, move it into the table, or give it a sheet of its own."
    block.warn(f"did not read {span} ({start!r}), {where}. {mend}")


def table_at(
    grid: Grid,
    index: int,
    expected: Expected = (),
    *,
    has_header: bool = True,
    other: OtherBlock = pass_over_block,
) -> Table:
    """The table whose header, or else whose first row, is `grid.rows[index]`."""
    grid, index = _without_neighbours(grid, index, expected, other)
    above = grid.rows[:index]
    if any(len(row.filled) > 1 and any(map(is_figure, row.cells)) and not _counts(row) for row in above):
        other(grid.part(above), "above the header")
    elif above:
        grid.tell(f"skipped {rows_named(above)}, above the header.")
    if has_header:
        header, rows = _whole_header(grid, index)
    else:
        header, rows = grid.rows[index]._replace(cells=(None,) * grid.width), grid.rows[index:]
    lone = lone_rows(rows)
    rows = _without(grid, rows, "a remark", list(filter(is_comment, lone)))
    rows = _without(grid, rows, "a ruled line", [row for row in lone if _RULE.fullmatch(_lone_text(row))])
    units, rows = _under_header(grid, rows) if has_header else ({}, rows)
    rows = _without_repeats(grid, header, above, rows)
    end = _second_table(grid, header, rows)
    if end < len(rows):
        other(grid.part(rows[end:]), "which is a second table")
    rows, below = without_totals(grid, _without_footer(grid, rows[:end]))
    if below:
        pass_over_block(grid.part(below), "below the total")
    numbers = {row.number for row in grid.rows[index:]}
    if len(resumed := [row for row in rows[1:] if row.number - 1 not in numbers]) == 1:
        # Many empty rows are spacing, but a single one may end the table.
        grid.warn("follows an empty row, and was read on as part of the same table.", resumed[0])
    if has_header:
        _check_lengths(grid, header, rows)
    return Table(
        **{it.name: getattr(grid, it.name) for it in fields(Grid) if it.init and it.name != "rows"},
        rows=filled_in(grid, rows),
        header=header,
        columns=[text_of(cell) for cell in header.cells],
        titles=[text_of(row.filled[0]) for row in reversed(above) if len(row.filled) == 1],
        unit_row=units,
    )


def filled_in(grid: Grid, rows: Sequence[Row], *, across: bool = False) -> list[Row]:
    """The rows with each merged cell's value repeated downwards; with `across`, to the right too."""
    if not grid.merged:
        return list(rows)
    filled = [_unmerged(grid, row, across, rows[0].number) for row in rows]
    if changed := [row for row, before in zip(filled, rows, strict=True) if row != before]:
        grid.tell(f"repeated the merged cells in {rows_named(changed)}.")
    return filled


def _unmerged(grid: Grid, row: Row, across: bool, first_row: int = 1) -> Row:
    cells = list(row.cells)
    for k, number in enumerate(grid.column_numbers):
        merge = grid.merge_at(row, k)
        if merge and merge.top >= first_row and cells[k] is None and (across or merge.left == number):
            cells[k] = merge.value
    return row._replace(cells=tuple(cells))


def _without_neighbours(grid: Grid, index: int, expected: Expected, other: OtherBlock) -> tuple[Grid, int]:
    """An empty column may be mere spacing. A table beside this one also differs in height or heading."""
    bands, header, below = grid.bands(), grid.rows[index], grid.rows[index + 1 :]
    if len(bands) == 1:
        return grid, index
    named = [band for band in bands if any(header.cells[k] is not None for k in band)]
    wanted = columns_found(header, expected) or next((band for band in named if len(band) > 1), named[0])
    own = [k for band in bands if band[-1] >= min(wanted) and band[0] <= max(wanted) for k in band]
    names = {fold(header.cells[k]) for k in own} - {""}
    last = max((row.number for row in below if any(row.cells[k] is not None for k in own)), default=0)

    def stands_apart(band: list[int]) -> bool:
        rows = [row for row in below if any(row.cells[k] is not None for k in band)]
        if len(band) > 1 and (band not in named or fold(header.cells[band[0]]) in names):
            return True
        if not rows or (len(band) == 1 and band in named):
            return False
        is_keyed = all(not grid.is_flag(row, band[0]) and not is_number(row.cells[band[0]]) for row in rows)
        ends_early = len(band) > 1 and rows == list(below[: len(rows)]) and rows[-1].number < last
        is_totalled = any(map(is_total_label, below[-1].cells))
        return is_keyed and (rows[-1].number > last or (ends_early and not is_totalled))

    apart = [band for band in bands if band[0] not in own and stands_apart(band)]
    if not apart:
        return grid, index
    for band in apart:
        other(grid.part(grid.rows, band), "which is a second table")
    grid = grid.part(grid.rows, [k for band in bands if band not in apart for k in band])
    return grid, [row.number for row in grid.rows].index(header.number)


def _whole_header(grid: Grid, index: int) -> tuple[Row, Sequence[Row]]:
    """A header whose cells are merged over several rows as one row; and the rows below it."""
    header, below = grid.rows[index], grid.rows[index + 1 :]

    def is_covered(row: Row, column: int) -> bool:
        merge = grid.merge_at(row, column)
        return merge is not None and merge.top <= header.number

    while below and grid.merged:
        named = [k for k, cell in enumerate(header.cells) if cell is not None]
        deep = [k for k in named if any(is_covered(row, k) for row in below[2:3])]
        tall = [k for k in named if is_covered(below[0], k) and k not in deep]
        if len(tall) < 2 and tall != named[:1]:  # a remark beside the table may be merged down too, but alone
            break
        lower, *below = below
        grid.tell(f"read row {lower.number} as part of the header.")
        names = (upper if own is None else own for upper, own in zip(header.cells, lower.cells, strict=True))
        header = header._replace(cells=tuple(names))
    return _unmerged(grid, header, across=False), below


def _without(grid: Grid, rows: Sequence[Row], what: str, found: Sequence[Row]) -> Sequence[Row]:
    if not found:
        return rows
    grid.tell(f"skipped {rows_named(found)} ({what}).")
    gone = {row.number for row in found}
    return [row for row in rows if row.number not in gone]


def _under_header(grid: Grid, rows: Sequence[Row]) -> tuple[dict[int, str], Sequence[Row]]:
    """Takes off a row of units and a second header, in either order."""
    units: dict[int, str] = {}
    for _ in range(2):
        if len(rows) < 2:
            break
        first, profile = rows[0], Profile(rows[1 : 1 + _PROFILED_ROWS])
        words = {k: text_of(cell) for k, cell in enumerate(first.cells) if fold(cell) not in ("", "-")}
        found = {k: it for k, it in words.items() if is_unit(it) and (k in profile.figures or len(it) > 2)}
        # A dash in every cell is data: an order without any option.
        is_dashes = not words and None not in first.cells
        is_units = all(k in found or _UNIT_LABEL.fullmatch(fold(it)) for k, it in words.items())
        if is_units and grid.width > 1 and not is_dashes:
            units = found
            grid.tell(f"read row {first.number} (units) as part of the header.")
        elif profile.heading_signs(first) > 1:
            grid.warn(f"skipped {', '.join(map(repr, words.values()))[:80]} as a second header.", first)
        else:
            break
        rows = rows[1:]
    return units, rows


def _without_repeats(grid: Grid, header: Row, titles: Sequence[Row], rows: Sequence[Row]) -> Sequence[Row]:
    """A report repeats its header, and perhaps its title, on each page. A new title starts a new table."""
    words = [k for k, cell in enumerate(header.cells) if cell is not None and not is_number(cell)]
    if len(words) < 2:  # a header of figures may equal a row of data by chance
        return rows
    names, k = list(map(fold, header.cells)), words[-1]
    alike = {cell for cell in {row.cells[k] for row in rows} if fold(cell) == names[k]}
    places = [i for i, it in enumerate(rows) if it.cells[k] in alike and list(map(fold, it.cells)) == names]
    known, again = {fold(_lone_text(row)) for row in titles}, set[int]()
    for i in places:
        title = fold(_lone_text(rows[i - 1])) if i > 1 else ""
        is_page = bool(title) and (title in known or bool(re.search(r"\b(page|seite|página) \d", title)))
        before, after = ([fold(row.cells[0]) for row in part] for part in (rows[:i], rows[i + 1 : 2 * i + 1]))
        is_twin = i == places[0] and _follows_gap(rows, i) and before == after and len(set(before)) == i > 1
        if (title and not is_page and grid.width > 2) or is_twin:
            mend = "Give each table a sheet of its own, or join them under one header."
            raise grid.error(f"starts a second table with the same header. {mend}", rows[i])
        again.update(range(i - is_page, i + 1))
    return _without(grid, rows, "the header again", [rows[i] for i in sorted(again)])


def _second_table(grid: Grid, header: Row, rows: Sequence[Row]) -> int:
    """Where another table starts, with its title; or else the number of rows."""
    profile = Profile([])
    for i in range(1, len(rows) - 1):
        row = rows[i]
        if i > _PROFILED_ROWS and profile.figures and _starts_like_data(row, header, profile.figures[-1]):
            continue
        has_title = i > 1 and bool(_lone_text(rows[i - 1]))
        is_apart = _follows_gap(rows, i) or (has_title and _follows_gap(rows, i - 1))
        if i <= _PROFILED_ROWS:
            profile = Profile(rows[: i - has_title])
        if not is_apart and (len(profile.figures) < 2 or _starts_like_data(row, header, profile.figures[-1])):
            continue
        same = [fold(a) == fold(b) != "" for a, b in zip(row.cells[1:], header.cells[1:], strict=True)]
        is_echo = is_apart and len(same) > 1 and all(same) and not grid.is_flag(row, 1 + (len(same) > 1))
        signs = profile.heading_signs(row)
        if is_echo or signs > (1 if is_apart else 2):
            return i - has_title
        if signs and is_apart and any(row.cells[k] is not None for k in profile.figures):
            mend = (
                "If it is a header, give its table a sheet of its own. If not, remove the empty row above it."
            )
            raise grid.error(f"{text_of(row.filled[0])!r} seems to start a second table. {mend}", row)
    return len(rows)


def _starts_like_data(row: Row, header: Row, column: int) -> bool:
    """A quick test, as it is made on every row of a long list."""
    cell = row.cells[column]
    return cell != header.cells[column] and (not isinstance(cell, str) or cell[0].isdigit())


def _without_footer(grid: Grid, rows: Sequence[Row]) -> Sequence[Row]:
    """Such as "Printed on 3 March", set apart from the table by an empty row or by its total."""

    def is_text(row: Row) -> bool:
        first = text_of(row.filled[0])
        is_signed = first.endswith(":") and not is_total_label(first)  # "Checked by:" and a name
        return is_signed or bool(_SENTENCE.fullmatch(_lone_text(row)[:200]))

    first = len(rows)
    while first > 1 and is_text(rows[first - 1]):
        first -= 1
    for k in range(first, len(rows)):
        is_apart = _follows_gap(rows, k) or any(map(is_total_label, rows[k - 1].cells))
        if is_apart and not _lone_text(rows[k - 1]):
            return _without(grid, rows, "a footer", rows[k:])
    return rows


def _check_lengths(grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    """A row longer than its header has usually been shifted by a separator inside a cell."""
    last = max(k for k, cell in enumerate(header.cells) if cell is not None)
    named = grid.column_numbers[last]
    for row in rows:
        if row.fields > header.fields and any(cell is not None for cell in row.cells[last + 1 :]):
            mend = "Put quotes round a cell that holds the separator, or name every column."
            raise grid.error(f"runs past the header, which ends at column {grid.letters(last)}. {mend}", row)
    if short := [row for row in rows if row.fields < named]:
        grid.tell(f"the cells missing at the end of {rows_named(short)} were read as blank.")


def _follows_gap(rows: Sequence[Row], i: int) -> bool:
    return i > 0 and rows[i].number > rows[i - 1].number + 1


def _counts(row: Row) -> bool:
    """Programs number the columns."""
    return [fold(cell) for cell in row.filled] == [str(k) for k in range(len(row.filled))]


def _lone_text(row: Row) -> str:
    """The only cell of a wider row; else ""."""
    if not 0 < row.cells.count(None) == len(row.cells) - 1:
        return ""
    return next((cell for cell in row.cells if isinstance(cell, str)), "")
