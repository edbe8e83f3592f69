"""A NumPy matrix of costs on its way to flowd, and its flows on their way back."""
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._process import Array, solve


class Plan(NamedTuple):
    """The cells that have flow, row by row."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    flows: NDArray[np.float64]
    cost: float
    # The rows' and then the columns'. A cell's reduced cost is its cost, less its row's price, plus its column's.
    prices: NDArray[np.float64]


def as_costs(matrix: NDArray[Any]) -> NDArray[Any]:
    """Returns contiguous int64 where that is exact, and otherwise float64."""
    kind = np.int64 if np.can_cast(matrix.dtype, np.int64) else np.float64
    return matrix.astype(kind, order="C", casting="safe", copy=False)


def cheapest_plan(costs: NDArray[Any], supply: Array, balance: str = "exact", with_prices: bool = False) -> Plan:
    """Solves a matrix that is not empty. An infinite cost forbids its cell."""
    if not costs.min() > -np.inf:  # This finds NaN too.
        raise ValueError("matrix contains invalid numeric entries")
    rows, columns = costs.shape
    reply = solve(
        {"type": "matrix", "rows": rows, "columns": columns},
        {"supply": supply, "cost": Array(costs.dtype.name, costs)},
        options={"balance": balance}, want=["flows", "prices"] if with_prices else ["flows"], floats=True,
    )
    if reply.result["status"] != "optimal":
        raise ValueError("cost matrix is infeasible")
    cells = np.array(reply.arrays["arcs"], dtype=np.intp)
    if costs.max() == np.inf:  # Only the cells that are allowed count as arcs.
        cells = np.flatnonzero(costs < np.inf)[cells]
    flows, prices = np.array(reply.arrays["flows"]), np.array(reply.arrays.get("prices", []))
    return Plan(cells // columns, cells % columns, flows, float(reply.result["objective"]), prices)
