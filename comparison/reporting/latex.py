"""Tables as LaTeX that needs only booktabs and longtable, and fits an article's page whatever it holds.

Without further packages LaTeX cannot size a column, so widths are estimated here, in points and on the
wide side. A cell that is too wide is wrapped, and a table that is too wide is split by its columns.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from shopbound.comparison.findings import on_one_line
from shopbound.comparison.tables import Table

_PAGE = 345.0  # the article class's text at 10 pt, the narrowest in common use
_PADDING = 6.0  # a column's \tabcolsep on both sides
_WIDEST_NAME, _NARROWEST_NAME = 130.0, 60.0  # about 30 and 14 letters to a line
_WIDEST_FIGURE = 70.0  # holds 999,999,999,999.9
_WIDEST_HEADING = 45.0  # of a column of figures: "local-search" stays whole, and longer names wrap
_LONGEST_CELL = 200  # characters; a row must stay lower than a page
_LONGEST_KEY = 2_000  # and so must a caption
_BOLD = 1.16  # how much wider bold type is
# Characters, by the width of the widest in Computer Modern at 8 pt. Any other is at most as wide as W.
_WIDTHS = {
    ".,:;!'ijl[]|": 2.4,
    " -()ftrsI": 3.4,
    "0123456789/*–†‡acegoz": 4.3,
    "bdhknpquvxy_SJ": 4.8,
    "ABCDEFGHKLNOPQRTUVXYZ<>=+w": 6.7,
}
_WIDEST_CHARACTER, _WIDEST_CODE = 9.0, 48.0

_MARKS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
_ACCENTS = dict(zip(_MARKS, "`'^~=u.\"rHvc", strict=True))
_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau"
)
_SPECIAL = (
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*`"}  # plain, even after \\ or !
    | {
        it: f"\\{name}{{}}"
        for it, name in zip("ßøØæÆœłŁ", ("ss", "o", "O", "ae", "AE", "oe", "l", "L"), strict=True)
    }
    | {chr(0x3B1 + k): f"$\\{name}$" for k, name in enumerate(f"{_GREEK} upsilon phi chi psi omega".split())}
    | {
        "\N{GREEK SMALL LETTER OMICRON}": "o",
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        '"': r"\texttt{\char34}",
        "–": r"\textendash{}",
        "…": r"\dots{}",
        "×": r"$\times$",
        "†": r"$^\dagger$",
        "‡": r"$^\ddagger$",
    }
)


def _character(character: str) -> str:
    """pdflatex stops at a character that its fonts lack, so such a one goes by its code."""
    if character in _SPECIAL or character.isascii():
        return _SPECIAL.get(character, character)
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and letter.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"


def _width(text: str, bold: bool = False) -> float:
    def of(character: str) -> float:
        other = _WIDEST_CODE if "U+" in _character(character) else _WIDEST_CHARACTER
        return next((width for members, width in _WIDTHS.items() if character in members), other)

    return sum(map(of, text)) * (_BOLD if bold else 1.0)


def _escaped(text: str, width: float | None = None) -> str:
    """Given a width, a word that exceeds it may break after a sign, or else anywhere."""

    def word(letters: str) -> str:
        if width is None or _width(letters, bold=True) <= width:
            return "".join(map(_character, letters))
        pieces = re.findall(r"[^\W_]*[\W_]|[^\W_]+", letters)
        pieces = [it for piece in pieces for it in (piece if _width(piece, bold=True) > width else [piece])]
        return r"\hspace{0pt}".join("".join(map(_character, piece)) for piece in pieces)

    return re.sub("-(?=-)", "-{}", " ".join(map(word, text.split(" "))))


def _plain(text: str) -> str:
    text = unicodedata.normalize("NFC", on_one_line(text))
    half = _LONGEST_CELL // 2
    return text if len(text) <= _LONGEST_CELL else f"{text[:half]}…{text[-half:]}"


def _cell(text: str, width: float, side: str, bold: bool = False, anchor: str = "t") -> str:
    text = _plain(text)
    # A heading always fills its column, so that one pass of LaTeX lines it up with the rows.
    fits = anchor == "t" and _width(text, bold) <= width
    body = _escaped(text, None if fits else width * (1 if bold else _BOLD))
    body = rf"\textbf{{{body}}}" if bold else body
    ragged = r"\raggedright" if side == "l" else r"\raggedleft"
    return body if fits else rf"\parbox[{anchor}]{{{width:.1f}pt}}{{{ragged}\strut {body}\strut}}"


def _column_width(table: Table, k: int) -> float:
    cells = max(_width(_plain(cells[k]), (row, k) in table.bold) for row, cells in enumerate(table.rows))
    heading = min(_WIDEST_HEADING, max(map(_width, _plain(table.columns[k]).split(" "))))
    return max(heading, min(cells, _WIDEST_NAME if table.alignments[k] == "l" else _WIDEST_FIGURE)) + 0.1


def _parts(table: Table) -> Iterator[dict[int, float]]:
    """The columns of each part, with their widths. Names are narrowed first, if that saves a split."""
    widths = {k: _column_width(table, k) for k in range(len(table.columns))}

    def total(columns: dict[int, float]) -> float:
        return sum(columns.values()) + _PADDING * (len(columns) - 1)

    for limit in range(int(_WIDEST_NAME), int(_NARROWEST_NAME) - 1, -1):
        narrowed = {k: min(it, limit) if table.alignments[k] == "l" else it for k, it in widths.items()}
        if total(narrowed) <= _PAGE:
            yield narrowed
            return
    stub = {
        k: min(widths[k], _WIDEST_NAME / table.alignments[: table.stub].count("l")) for k in range(table.stub)
    }
    part = dict(stub)
    for k in range(table.stub, len(widths)):
        if total(part | {k: widths[k]}) > _PAGE:
            yield part
            part = dict(stub)
        part[k] = widths[k]
    yield part


def _longtable(table: Table, widths: dict[int, float], title: str) -> list[str]:
    sides = table.alignments
    header = " & ".join(_cell(table.columns[k], it, sides[k], anchor="b") for k, it in widths.items())
    head = [r"\toprule", rf"{header} \\", r"\midrule"]
    rows = [
        " & ".join(_cell(cells[k], it, sides[k], (row, k) in table.bold) for k, it in widths.items()) + r" \\"
        for row, cells in enumerate(table.rows)
    ]
    caption = _escaped(f"{_plain(title)}. {on_one_line(table.key)[:_LONGEST_KEY]}".strip(), _WIDEST_NAME)
    return [
        "",
        r"\begingroup\footnotesize\setlength{\tabcolsep}{3pt}\setlength{\LTcapwidth}{\linewidth}",
        rf"\begin{{longtable}}{{@{{}}{''.join(sides[k] for k in widths)}@{{}}}}",
        rf"\caption{{{caption}}} \\",
        *(*head, r"\endfirsthead", *head, r"\endhead", r"\bottomrule", r"\endfoot"),
        *rows,
        r"\end{longtable}",
        r"\endgroup",
    ]


def latex(tables: Sequence[Table]) -> str:
    lines = [r"% Needs \usepackage{booktabs,longtable}."]
    for table in tables:
        parts = list(_parts(table))
        for number, widths in enumerate(parts, 1):
            suffix = f", part {number} of {len(parts)}" if len(parts) > 1 else ""
            lines += _longtable(table, widths, table.title + suffix)
    return "\n".join(lines) + "\n"
