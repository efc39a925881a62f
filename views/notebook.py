"""What a notebook shows: results, fronts and comparisons as HTML, and progress that updates in place."""

import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from html import escape

from shopbound.core import clock
from shopbound.core.front import Front
from shopbound.core.ledger import known_gap
from shopbound.core.result import Result
from shopbound.core.run import Run
from shopbound.core.wording import Cell, shortened, show_bound, show_cell, show_number, show_share_at_most
from shopbound.views.plots import draw_front, inline_svg

_SECONDS_BETWEEN_UPDATES = 0.25  # a browser is sent each one
_LONGEST_SOLUTION = 300  # letters


def progress_line(run: Run) -> str:
    ledger = run.ledger
    objective, bound = ledger.reported(ledger.objective), ledger.reported(ledger.bound)
    parts = [f"{ledger.seconds:.1f} s"]
    if objective is not None:
        parts.append(f"best {show_number(objective)}")
    if bound is not None:
        parts.append(f"bound {show_bound(bound, ledger.sign)}")
    if (gap := known_gap(ledger.objective, ledger.bound)) is not None:
        parts.append(f"gap {show_share_at_most(gap)}")
    if clock.is_paused():
        parts.append("compiling..." if clock.compiling.is_set() else "loading...")
    return "   ".join(parts)


def in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


@contextmanager
def line_in_place(wanted: bool | None) -> Iterator[Callable[[Callable[[], str]], None]]:
    """Yields a function that replaces one line of output. By default there is a line only in a notebook."""
    handle, last, width = None, time.monotonic(), 0

    def show(text: str) -> None:
        nonlocal handle, width
        if not in_notebook():
            print(f"\r{text.ljust(width)}\r", end="", file=sys.stderr, flush=True)
        elif handle is None:
            handle = sys.modules["IPython"].display.display({"text/plain": text}, raw=True, display_id=True)
        else:
            handle.update({"text/plain": text}, raw=True)
        width = len(text)

    def update(text: Callable[[], str]) -> None:
        nonlocal last
        is_wanted = in_notebook() if wanted is None else wanted
        if is_wanted and time.monotonic() > last + _SECONDS_BETWEEN_UPDATES:
            last = time.monotonic()
            show(text())

    try:
        yield update
    finally:
        if width:
            show("")


@contextmanager
def live_progress(wanted: bool | None) -> Iterator[Callable[[Run], None]]:
    with line_in_place(wanted) as update:
        yield lambda run: update(partial(progress_line, run))


def html_table(columns: Sequence[str], rows: Sequence[Sequence[Cell]], caption: str = "") -> str:
    def line(tag: str, cells: Sequence[Cell]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(show_cell(cell))}</{tag}>' for cell in cells)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"{html_text(caption)}<table><thead>{line('th', columns)}</thead><tbody>{body}</tbody></table>"


def html_text(text: str) -> str:
    # The classes keep a notebook from typesetting users' dollar signs as mathematics.
    return f'<p class="tex2jax_ignore mathjax_ignore">{escape(text)}</p>' if text else ""


def result_html(result: Result) -> str:
    bound = None if result.bound is None else show_bound(result.bound, 1 if result.sense == "min" else -1)
    gap = None if result.gap is None else show_share_at_most(result.gap)
    figures: dict[str, Cell] = {
        "method": result.method,
        "status": result.status,
        "objective": result.objective,
        "bound": result.objective if result.bound == result.objective else bound,
        "gap": gap,
        "bound from": result.bound_source,
        "stopped by": result.stop_reason,
        "seconds": round(result.seconds, 2),
    }
    solution = "" if result.solution is None else shortened(str(result.solution), _LONGEST_SOLUTION)
    return html_table(list(figures), [list(figures.values())], str(result)) + html_text(solution)


def front_html(front: Front) -> str:
    if not front.points:
        return html_text(front.explanation or "No solution was found.")
    table = html_table(front.objectives, [point.values for point in front.points])
    picture = inline_svg(partial(draw_front, front))
    return f"{picture}<details><summary>The points</summary>{table}</details>"
