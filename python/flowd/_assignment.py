"""SciPy's linear_sum_assignment."""
import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._matrix import as_array
from ._session import shared

# To encode this anew would take a fifth of a small call.
REQUEST = b'{"op":"assign","problem":{"rows":%d,"columns":%d},"arrays":[{"name":"cost","type":"%s","bytes":%d}]}'


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """Returns the rows and the columns of a best assignment, as scipy.optimize.linear_sum_assignment does."""
    matrix = np.asarray(cost_matrix)
    if matrix.dtype.kind == "O" and not isinstance(cost_matrix, np.ndarray):  # a list of Fractions, say
        matrix = matrix.astype(np.float64)
    if matrix.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {matrix.ndim} array")
    kind, costs = as_array(matrix)
    rows, columns = costs.shape
    if costs.size == 0:
        return np.arange(0), np.arange(0)
    if maximize:
        costs = ~costs if kind == "int64" else -costs  # ~x is −x − 1, which cannot overflow.
    reply = shared.exchange(REQUEST % (rows, columns, kind.encode(), costs.nbytes), [costs])
    pairs, count = np.frombuffer(reply.arrays["pairs"], np.int64).astype(np.intp, copy=False), min(rows, columns)
    return pairs[:count], pairs[count:]
