"""Tables as Markdown and LaTeX. Names stay text in both."""

import re
from collections.abc import Callable, Iterator, Sequence

from shopbound.comparison.findings import on_one_line
from shopbound.comparison.tables import Table

_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$#]|:(?=//)|^[-+]|(?<=\d)[.)](?= )")
_LATEX_SPECIAL = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*`"}  # plain, even after \\ or !
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "–": r"\textendash{}",
        "†": r"\dag{}",
    }
)


def _in_markdown(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", on_one_line(text))


def _in_latex(text: str) -> str:
    return re.sub("-(?=-)", "-{}", on_one_line(text).translate(_LATEX_SPECIAL))


def _lines(table: Table, escape: Callable[[str], str], bold: str) -> Iterator[list[str]]:
    yield [escape(column) for column in table.columns]
    for row, cells in enumerate(table.rows):
        yield [bold % escape(it) if (row, k) in table.bold else escape(it) for k, it in enumerate(cells)]


def markdown(opening: str, tables: Sequence[Table], closing: str) -> str:
    blocks = [_in_markdown(opening)]
    for table in tables:
        header, *rows = _lines(table, _in_markdown, "**%s**")
        rule = ["---:" if side == "r" else ":---" for side in table.alignments]
        lines = [f"| {' | '.join(line)} |" for line in (header, rule, *rows)]
        blocks += [f"## {_in_markdown(table.title)}", "\n".join(lines)]
    return "\n\n".join([*blocks, closing]) + "\n"


def latex(tables: Sequence[Table]) -> str:
    lines = [r"% Needs \usepackage{booktabs}."]
    for table in tables:
        header, *rows = (" & ".join(line) + r" \\" for line in _lines(table, _in_latex, r"\textbf{%s}"))
        lines += ["", r"\begin{table}", r"\centering\small", rf"\caption{{{_in_latex(table.title)}}}"]
        lines += [rf"\begin{{tabular}}{{{table.alignments}}}", r"\toprule", header, r"\midrule", *rows]
        lines += [r"\bottomrule", r"\end{tabular}", r"\end{table}"]
    return "\n".join(lines) + "\n"
