"""A NumPy matrix of costs on its way to flowd, and its flows on their way back."""
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._protocol import Array, Reply
from ._session import solve

INT64, FLOAT64 = np.dtype(np.int64), np.dtype(np.float64)
# The share of the weights' total size that flowd puts down to their rounding.
ROUNDING = 1e-14


class Plan(NamedTuple):
    """The cells that have flow, row by row."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    flows: NDArray[np.float64]
    cost: float
    # The rows' and then the columns'. A cell's reduced cost is its cost, less its row's price, plus its column's.
    prices: NDArray[np.float64]


def as_array(values: NDArray[Any]) -> Array:
    """Returns contiguous int64 where that is exact, and otherwise float64. It copies only if it must."""
    if values.dtype.kind != "f" and np.can_cast(values.dtype, INT64):
        return Array("int64", values.astype(INT64, "C", "safe", copy=False))
    return Array("float64", values.astype(FLOAT64, "C", "safe", copy=False))


def cheapest_plan(costs: NDArray[Any], supply: Array, want: list[str]) -> Plan:
    """Solves a matrix that is not empty. An infinite cost forbids its cell."""
    rows, columns = costs.shape
    problem = {"type": "matrix", "rows": rows, "columns": columns}
    cells, *rest = _solve(problem, {"supply": supply, "cost": as_array(costs)}, want)
    if len(cells) and costs.max() == np.inf:  # Only the cells that are allowed count as arcs.
        cells = np.flatnonzero(costs < np.inf)[cells]
    return Plan(cells // columns, cells % columns, *rest)


def cheapest_sparse_plan(matrix: Any, supply: Array, want: list[str]) -> Plan:
    """Solves one of SciPy's sparse matrices. A cell that it does not store is forbidden."""
    stored = matrix.tocoo(copy=True)
    stored.sum_duplicates()
    kind, costs = as_array(stored.data)
    if not costs.min(initial=0) > -np.inf:  # This finds NaN too.
        raise ValueError("matrix contains invalid numeric entries")
    allowed = costs < np.inf
    rows, columns = stored.row[allowed], stored.col[allowed]
    arrays = {
        "supply": supply,
        "tail": Array("int32", rows.astype(np.int32)),
        "head": Array("int32", columns.astype(np.int32) + stored.shape[0]),
        "cost": Array(kind, costs[allowed]),
        "capacity": Array("int64", np.zeros(len(rows), dtype=np.int64)),
        "uncapacitated": Array("bool", np.ones(len(rows), dtype=bool)),
    }
    arcs, *rest = _solve({"type": "mincost"}, arrays, want)
    return Plan(rows[arcs], columns[arcs], *rest)


def _solve(problem: dict[str, Any], arrays: dict[str, Array], want: list[str]) -> tuple[Any, ...]:
    """Returns the arcs that have flow, their flows, the cost and the prices. A vector that is not wanted is empty."""
    reply = solve(problem, arrays, want=want, floats=True)
    if reply.result["status"] != "optimal":
        reply = _solve_but_for_rounding(problem, arrays, want, reply.result["certificate"]["cut"])
    cost = float(Decimal(reply.result["objective"]))  # By way of Decimal, a sum past the largest float is infinite.
    arcs, flows, prices = (reply.arrays.get(name, []) for name in ("arcs", "flows", "prices"))
    return np.array(arcs, dtype=np.intp), np.array(flows), cost, np.array(prices)


def _solve_but_for_rounding(problem: dict[str, Any], arrays: dict[str, Array], want: list[str], cut: list[int]) -> Reply:
    """Forbidden cells may part a matrix into blocks, whose weights balance only up to their rounding."""
    _, supply = arrays["supply"]
    slack = ROUNDING * np.abs(supply).sum()
    if abs(supply[np.array(cut) - 1].sum()) <= slack:
        reply = solve(problem, arrays, want=[*want, "unrouted"], floats=True, options={"balance": "most"})
        if np.abs(reply.arrays["unrouted"]).sum() <= slack:
            return reply
    raise ValueError("cost matrix is infeasible")
