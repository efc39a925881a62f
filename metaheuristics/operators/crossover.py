"""Crossovers. Each writes one child; swap the parents for its sibling. A cut at k falls before gene k."""

import numpy as np

from shopbound.core.arrays import Flags
from shopbound.core.kernels import below, lean_kernel
from shopbound.metaheuristics.operators.mutation import Genes, two_places


@lean_kernel
def one_cut(length: int, rng: np.random.Generator) -> int:
    """A cut between two genes; after the gene where there is only one."""
    return 1 + below(rng, length - 1)


@lean_kernel
def two_cuts(length: int, rng: np.random.Generator) -> tuple[int, int]:
    """Two cuts between genes, in rising order. They differ where there are three genes or more."""
    first, second = two_places(max(length - 1, 1), rng)
    return 1 + min(first, second), 1 + max(first, second)


@lean_kernel
def copy_genes(source: Genes, target: Genes) -> None:
    """Compiles far quicker than `target[:] = source`."""
    for k in range(len(source)):
        target[k] = source[k]


@lean_kernel
def shared_genes(first: Genes, second: Genes) -> int:
    """The number of positions at which two chromosomes agree."""
    count = 0
    for k in range(len(first)):
        count += first[k] == second[k]
    return count


@lean_kernel
def one_point(first: Genes, second: Genes, cut: int, child: Genes) -> None:
    """The first parent up to the cut, then the second."""
    for k in range(len(child)):
        child[k] = first[k] if k < cut else second[k]


@lean_kernel
def two_point(first: Genes, second: Genes, left: int, right: int, child: Genes) -> None:
    """The second parent between the cuts, and the first outside them."""
    for k in range(len(child)):
        child[k] = second[k] if left <= k < right else first[k]


@lean_kernel
def c1(first: Genes, second: Genes, cut: int, child: Genes, taken: Flags) -> None:
    """Reeves's C1: the first parent up to the cut, then the other symbols in the second parent's order.

    The parents are permutations of 0 to n - 1, and `taken` is scratch space for n flags.
    """
    _keep_head(first, cut, child, taken)
    place = cut
    for symbol in second:
        if place == len(child):
            break
        # A taken symbol is overwritten, and indices are unsigned: each spares the loop a branch.
        child[np.uint64(place)] = symbol
        place += not taken[np.uint64(symbol)]


@lean_kernel
def c2(
    first: Genes, second: Genes, left: int, right: int, child: Genes, taken: Flags, rng: np.random.Generator
) -> None:
    """Reeves's C2: the first parent before `left`, and from `right` the second's symbols not yet taken.

    The gaps get the unused symbols, in random order.
    """
    _keep_head(first, left, child, taken)
    for k in range(left, len(child)):
        is_kept = k >= right and not taken[second[k]]
        child[k] = second[k] if is_kept else -1
        taken[second[k]] |= is_kept
    for k in range(left, len(child)):
        while child[k] < 0:  # about n log n draws in all, and no list of the unused symbols to keep
            symbol = below(rng, len(child))
            if not taken[symbol]:
                child[k], taken[symbol] = symbol, True


@lean_kernel
def _keep_head(first: Genes, cut: int, child: Genes, taken: Flags) -> None:
    taken[:] = False
    for k in range(cut):
        child[k] = first[k]
        taken[np.uint64(first[k])] = True
