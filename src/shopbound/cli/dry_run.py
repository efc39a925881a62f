"""A command that only reads its tables, prints nothing, and hands over what it would have solved."""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from shopbound.data.receipt import Receipt

if TYPE_CHECKING:
    from shopbound.core.instance import Instance
    from shopbound.core.settings import Settings
    from shopbound.tables.reader import Opener
    from shopbound.views.presentation import Presentation


class Task(NamedTuple):
    instance: "Instance"
    settings: "Settings"
    view: Callable[[Any, Any], "Presentation"]


@dataclass
class DryRun:
    open: "Opener"
    """Stands in for the disk, so the command reads no other files than it gives."""
    receipt: Receipt = field(default_factory=Receipt)
    task: Task | None = None


DRY_RUN: ContextVar[DryRun | None] = ContextVar("dry run", default=None)
"""Set round a command by the planner's page."""
