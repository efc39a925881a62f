"""The scorer's times and costs, for kernels."""

from shopbound.core.arrays import Floats
from shopbound.core.kernels import lean_kernel
from shopbound.data.scheduling.shop import Shop


@lean_kernel
def next_span(closed: Floats, line: int, clock: float) -> int:
    """The line's first closed span that is not over yet."""
    low, high = 0, closed.shape[1] - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if closed[line, middle, 1] <= clock else (low, middle)
    return low


@lean_kernel
def work(closed: Floats, line: int, span: int, clock: float, amount: float) -> tuple[float, int]:
    """When work that may begin at `clock` ends. `span` is the next closed span, or an earlier one."""
    while clock + amount > closed[line, span, 0] and amount > 0:
        amount -= max(0.0, closed[line, span, 0] - clock)
        clock, span = max(clock, closed[line, span, 1]), span + 1
    return clock + amount, span


@lean_kernel
def job_end(shop: Shop, line: int, span: int, clock: float, change: float, job: int) -> tuple[float, int]:
    """When a job ends whose changeover may begin at `clock`."""
    end = max(clock + change, shop.release[job]) + shop.duration[line, job]
    if end <= shop.closed[line, span, 0]:
        return end, span
    clock, span = work(shop.closed, line, span, clock, change)
    return work(shop.closed, line, span, max(clock, shop.release[job]), shop.duration[line, job])


@lean_kernel
def lateness_cost(shop: Shop, job: int, end: float) -> float:
    tardiness = end - shop.due[job]
    return float(shop.tardiness_price[job] * tardiness + shop.late_price[job]) if tardiness > 0 else 0.0
