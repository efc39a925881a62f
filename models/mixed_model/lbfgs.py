"""L-BFGS for a smooth concave function.

SciPy's keeps a BLAS thread spinning on every core, which breaks the limit on threads and triples the time.
"""

from collections import deque
from collections.abc import Callable

import numpy as np

from shopbound.core.arrays import Floats
from shopbound.core.run import Run

_MEMORY = 8  # past steps, within the usual 3 to 20
_SUFFICIENT_RISE = 1e-4  # Armijo's usual share of what the slope promises
_MOST_HALVINGS = 20  # the step is then a millionth, and the direction is of no use
_FLAT = 1e-10  # a smaller relative rise is lost in rounding


def maximise(
    function: Callable[[Floats], tuple[float, Floats]], point: Floats, steps: int, run: Run
) -> Floats:
    """The highest point reached. `function` gives a value and its gradient."""
    value, slope = function(point)
    history: deque[tuple[Floats, Floats, float]] = deque(maxlen=_MEMORY)
    for _ in range(steps):
        step = _direction(slope, history)
        for _ in range(_MOST_HALVINGS):
            promise = _dot(step, slope)
            if promise <= _FLAT * abs(value) or run.should_stop():
                return point
            new_value, new_slope = function(point + step)
            if new_value >= value + _SUFFICIENT_RISE * promise:
                break
            step = step / 2
        else:
            return point
        turn = slope - new_slope
        if (curvature := _dot(step, turn)) > _FLAT * promise:
            history.append((step, turn, curvature))
        point, value, slope = point + step, new_value, new_slope
    return point


def _direction(slope: Floats, history: deque[tuple[Floats, Floats, float]]) -> Floats:
    """The two-loop recursion."""
    if not history:
        return slope
    direction, shares = slope, []
    for step, turn, curvature in reversed(history):
        shares.append(_dot(step, direction) / curvature)
        direction = direction - shares[-1] * turn
    _, turn, curvature = history[-1]
    direction = direction * (curvature / _dot(turn, turn))
    for (step, turn, curvature), share in zip(history, reversed(shares), strict=True):
        direction = direction + (share - _dot(turn, direction) / curvature) * step
    return direction


def _dot(first: Floats, second: Floats) -> float:
    return float(np.einsum("i,i", first, second))  # not through BLAS
