"""Tables as Markdown, in which names stay text."""

import re
from collections.abc import Sequence

from shopbound.comparison.findings import on_one_line
from shopbound.comparison.tables import Table

_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$#]|:(?=//)|^[-+]|(?<=\d)[.)](?= )")


def _escaped(text: str) -> str:
    return _SPECIAL.sub(r"\\\g<0>", on_one_line(text))


def markdown(opening: str, tables: Sequence[Table], closing: str) -> str:
    blocks = [_escaped(opening)]
    for table in tables:
        rule = ["---:" if side == "r" else ":---" for side in table.alignments]
        rows = [
            [f"**{_escaped(it)}**" if (row, k) in table.bold else _escaped(it) for k, it in enumerate(cells)]
            for row, cells in enumerate(table.rows)
        ]
        lines = [f"| {' | '.join(line)} |" for line in (map(_escaped, table.columns), rule, *rows)]
        blocks += [f"## {_escaped(table.title)}", "\n".join(lines), _escaped(table.key)]
    return "\n\n".join(filter(None, [*blocks, closing])) + "\n"
