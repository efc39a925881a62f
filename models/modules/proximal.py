"""The two steps of the primal-dual ascent: of every product's prices, and of the fractional stock.

A product's prices rise, and fall again wherever a stocked module would gain from them. How much of each
module it takes is found one module at a time, as in Hildreth's method.
"""

import numpy as np

from shopbound.core.arrays import Floats, Ints
from shopbound.core.kernels import kernel, lean_kernel

_MOST_SWEEPS = 5  # a step need not be exact, as the bound holds at any prices
_SETTLED = 0.003  # of a module: a sweep that moves no more than this ends the step
_HALVINGS = 60  # a float has no more digits


def nearest_stock(wanted: Floats, pace: Floats, places: int) -> Floats:
    """Each module gives way at its own pace, until all fit in the places."""
    low, high = 0.0, float((wanted / pace).max(initial=0))
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if (wanted - middle * pace).clip(0, 1).sum() > places else (low, middle)
    return np.asarray((wanted - high * pace).clip(0, 1))


@kernel
def step_prices(
    products: Ints, shares: Floats, u: Floats, w: Floats, modules: Ints, stocked: Floats, step: float
) -> tuple[Floats, Floats]:
    """The most stocked come first. Returns what each module then gains, and the share that holds it."""
    gains, held_by = np.zeros(len(modules)), np.zeros(len(modules))
    fitting, taken, own = np.empty(len(modules), np.int64), np.empty(len(modules)), np.zeros(len(u))
    for p in np.flatnonzero(shares):
        product, share, count = products[p], shares[p], 0
        for k in range(len(modules)):
            fitting[count] = k
            count += modules[k] & ~product == 0
        for c in range(len(own)):
            own[c] = u[c, p] / share + step if product >> c & 1 else 0.0
        bonus = _settle(product, own, w[p] / share + 2 * step, modules, stocked, fitting[:count], taken, step)
        for k in fitting[:count]:
            gain = _worth(modules[k], own)[0] + (1 + (modules[k] == product)) * bonus - 1
            gains[k], held_by[k] = gains[k] + share * max(0.0, gain), held_by[k] + share
        w[p] = share * bonus
        for c in range(len(own)):
            u[c, p] = share * own[c]
    return gains, held_by


@lean_kernel
def _settle(
    product: int,
    own: Floats,
    bonus: float,
    modules: Ints,
    stocked: Floats,
    fitting: Ints,
    taken: Floats,
    step: float,
) -> float:
    """Lowers one product's prices `own`, for each unit of its demand. Returns its price of two modules."""
    taken[: len(fitting)] = 0.0
    for _ in range(_MOST_SWEEPS):
        moved = 0.0
        for k in range(len(fitting)):
            module, room = modules[fitting[k]], stocked[fitting[k]]
            if room == 0:
                break
            parts, (worth, size) = 1 + (module == product), _worth(module, own)
            rise = (worth + parts * max(bonus, 0.0) - 1) / (step * (size + parts * parts))
            rise = min(max(rise, -taken[k]), room - taken[k])
            taken[k], bonus, moved = taken[k] + rise, bonus - step * parts * rise, max(moved, abs(rise))
            while module and rise:
                own[_lowest(module)] -= step * rise
                module &= module - 1
        if moved < _SETTLED:
            break
    return max(bonus, 0.0)


@lean_kernel
def _lowest(mask: int) -> int:
    below, count = (mask & -mask) - 1, 0
    while below:  # the compiler makes one instruction of this
        below &= below - 1
        count += 1
    return count


@lean_kernel
def _worth(module: int, own: Floats) -> tuple[float, int]:
    worth, size = 0.0, 0
    while module:
        worth, size = worth + own[_lowest(module)], size + 1
        module &= module - 1
    return worth, size
