"""TSPLIB's distance functions. Each rounds as that library defines, so that published optima hold."""

from collections.abc import Callable

import numpy as np

from shopbound.core.arrays import Floats

_TSPLIB_PI = 3.141592
_EARTH_RADIUS = 6378.388


def _offsets(points: Floats) -> list[Floats]:
    return [np.abs(axis[:, None] - axis[None, :]) for axis in points.T]


def _squared(points: Floats) -> Floats:
    return np.asarray(sum(offset**2 for offset in _offsets(points)))


def _nearest(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _geographical(points: Floats) -> Floats:
    degrees = np.trunc(points)  # the digits after the point are minutes
    latitude, longitude = (_TSPLIB_PI * (degrees + 5 * (points - degrees) / 3) / 180).T
    across = np.cos(longitude[:, None] - longitude)
    apart, together = np.cos(latitude[:, None] - latitude), np.cos(latitude[:, None] + latitude)
    cosine = np.clip(((1 + across) * apart - (1 - across) * together) / 2, -1, 1)
    return np.asarray(np.floor(_EARTH_RADIUS * np.arccos(cosine) + 1))


_IN_ANY_DIMENSION: dict[str, Callable[[Floats], Floats]] = {
    "EUC": lambda points: _nearest(np.sqrt(_squared(points))),
    "MAN": lambda points: _nearest(np.sum(_offsets(points), axis=0)),
    "MAX": lambda points: _nearest(np.max(_offsets(points), axis=0)),
}

DISTANCES: dict[str, Callable[[Floats], Floats]] = {
    **{f"{name}_{axes}D": distance for name, distance in _IN_ANY_DIMENSION.items() for axes in (2, 3)},
    "CEIL_2D": lambda points: np.ceil(np.sqrt(_squared(points))),
    "ATT": lambda points: np.ceil(np.sqrt(_squared(points) / 10)),
    "GEO": _geographical,
}
