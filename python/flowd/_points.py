"""Optimal transport between points, with no matrix of their distances."""
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._protocol import Array
from ._session import shared
from ._transport import balanced_weights

METRICS = ("sqeuclidean", "euclidean", "cityblock", "cosine")
# Distances are rounded to about twelve digits of the largest, so one below this share of it keeps under three.
LEAST_RESOLVED = 1e-9


@dataclass(frozen=True, eq=False)
class Transport:
    """A cheapest plan. It moves `flows[k]` from the point `rows[k]` of X to the point `columns[k]` of Y."""

    cost: float
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    flows: NDArray[np.float64]
    shape: tuple[int, int]

    @property
    def plan(self) -> Any:
        """The plan as one of SciPy's sparse arrays. Nothing else here needs SciPy."""
        from scipy.sparse import coo_array

        return coo_array((self.flows, (self.rows, self.columns)), shape=self.shape)


def emd_points(
    X: ArrayLike, Y: ArrayLike, a: ArrayLike | None = None, b: ArrayLike | None = None, metric: str = "sqeuclidean"
) -> Transport:
    """Moves the weights a at the points X to the weights b at the points Y, at the least cost.

    X and Y have a row for each point. Weights that are left out are equal, and add up to one.
    The memory grows with the number of points, and not with the number of pairs.
    """
    if metric not in METRICS:
        raise ValueError(f"the metric must be one of {', '.join(METRICS)}, and is {metric!r}")
    x, y = _cloud("X", X), _cloud("Y", Y)
    if x.shape[1] != y.shape[1]:
        raise ValueError(f"the points of X have {x.shape[1]} coordinates, and those of Y have {y.shape[1]}")
    shape = len(x), len(y)
    try:
        sent, received = balanced_weights(np.asarray([] if a is None else a), np.asarray([] if b is None else b), shape)
    except AssertionError as error:
        raise ValueError("a and b must have a weight for each point of X and of Y, and the same sum") from error
    if not sent.any():
        raise ValueError("the weights are all zero")
    if metric == "cosine":
        x, y, metric = _on_sphere(x), _on_sphere(y), "sqeuclidean"
    arrays = {name: Array("float64", values) for name, values in zip("xyab", (x, y, sent, received))}
    found = shared.ask({"op": "points", "problem": {"metric": metric}}, arrays).arrays
    rows, columns = np.array(found["rows"], dtype=np.intp), np.array(found["columns"], dtype=np.intp)
    flows, gaps = np.array(found["shares"]) * sent.sum(), x[rows] - y[columns]
    cost = float(flows @ _lengths(gaps, metric))
    extent = np.maximum(x.max(axis=0), y.max(axis=0)) - np.minimum(x.min(axis=0), y.min(axis=0))
    if 0 < cost < LEAST_RESOLVED * sent.sum() * _lengths(extent, metric):
        warnings.warn("the points lie so far apart, beside the distances moved, that rounding may hide a cheaper plan; "
                      "emd is exact", stacklevel=2)
    return Transport(cost, rows, columns, flows, shape)


def _lengths(gaps: NDArray[np.float64], metric: str) -> Any:
    lengths = np.abs(gaps).sum(axis=-1) if metric == "cityblock" else np.square(gaps).sum(axis=-1)
    return np.sqrt(lengths) if metric == "euclidean" else lengths


def _cloud(name: str, given: ArrayLike) -> NDArray[np.float64]:
    points = np.ascontiguousarray(given, dtype=np.float64)
    if points.ndim > 2 or points.size == 0:
        raise ValueError(f"{name} must have a row of coordinates for each point, and has the shape {points.shape}")
    return points.reshape(len(points), -1)


def _on_sphere(points: NDArray[np.float64]) -> NDArray[np.float64]:
    """Moves points to the sphere on which their squared distance is their cosine distance."""
    lengths = np.linalg.norm(points, axis=1, keepdims=True)
    if not lengths.all():
        raise ValueError("a point at the origin has no cosine distance")
    moved: NDArray[np.float64] = points / (lengths * np.sqrt(2))
    return moved
