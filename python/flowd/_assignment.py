"""SciPy's linear_sum_assignment."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._matrix import as_costs, cheapest_plan
from ._process import Array


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Returns the rows and the columns of a best assignment, as scipy.optimize.linear_sum_assignment does."""
    matrix = np.asarray(cost_matrix)
    if matrix.dtype == object and not isinstance(cost_matrix, np.ndarray):  # a list of Fractions, say
        matrix = matrix.astype(np.float64)
    if matrix.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    costs = as_costs(matrix)
    if costs.size == 0 or _constant(costs):  # SciPy promises the diagonal where all costs tie.
        return np.arange(min(costs.shape)), np.arange(min(costs.shape))
    if maximize:
        costs = ~costs if costs.dtype == np.int64 else -costs  # ~x is −x − 1, which cannot overflow.
    rows, columns = costs.shape
    supply = np.repeat(np.array([1, -1], dtype=np.int64), [rows, columns])
    balance = "exact" if rows == columns else "supply-limit" if rows > columns else "demand-limit"
    plan = cheapest_plan(costs, Array("int64", supply), balance)
    return plan.rows, plan.columns


def _constant(costs: NDArray[Any]) -> bool:
    first = costs[0, 0]
    return bool(np.isfinite(first) and np.all(costs[0] == first) and np.all(costs == first))
