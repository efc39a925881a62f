"""An instance's times as a planner says them: on the wall clock, and in hours and minutes."""

import math
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

from shopbound.core.records import plain_number
from shopbound.core.wording import Cell, show_number
from shopbound.data.cells import DateText

TimeUnit = Literal["minutes", "hours", "seconds", "days"]
SECONDS_IN: dict[str, int] = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}


@dataclass(frozen=True)
class WallClock:
    unit: str = "minutes"
    begin: datetime | None = None
    """Time 0. Without it, times are plain numbers."""

    @property
    def minutes(self) -> float:
        """The length of the unit."""
        return SECONDS_IN[self.unit] / 60

    def time_of(self, moment: datetime) -> float:
        assert self.begin is not None
        return (moment - self.begin).total_seconds() / SECONDS_IN[self.unit]

    def moment(self, time: float) -> datetime:
        """The minute in which a time falls. One beyond the calendar is shown at its edge."""
        assert self.begin is not None
        try:
            exact = self.begin + timedelta(seconds=round(time * SECONDS_IN[self.unit], 3))
        except OverflowError:
            exact = datetime.max if time > 0 else datetime.min
        return exact.replace(second=0, microsecond=0)

    def cell(self, time: float) -> Cell:
        """For a table that is read again."""
        if self.begin is None:
            return plain_number(round(time, 4))
        return DateText(self.moment(time).isoformat(" ", "minutes"))

    def show(self, time: float, *, is_end: bool = False) -> str:
        """What ends at midnight ends at 24:00 of the day before."""
        if self.begin is None:
            return show_number(time)
        moment = self.moment(time)
        if is_end and not (moment.hour or moment.minute) and moment > datetime.min:
            return f"{moment - timedelta(days=1):%a %d %b} 24:00"
        return f"{moment:%a %d %b %H:%M}"

    def length(self, time: float) -> str:
        """Such as "2 h 05 min". Seconds show only where they are all there is, or are the unit."""
        seconds = time * SECONDS_IN[self.unit]
        if 0 < seconds < 60 or (self.unit == "seconds" and seconds < 3600):
            return f"{show_number(seconds)} s"
        hours, minutes = divmod(math.floor(seconds / 60 + 0.5), 60)
        return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"
