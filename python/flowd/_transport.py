"""POT's exact optimal transport, for NumPy arrays and SciPy's sparse matrices."""
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._matrix import ROUNDING, Plan, cheapest_plan, cheapest_sparse_plan
from ._protocol import Array

# POT's code for a problem that was solved.
OPTIMAL = 1


class _Transport:
    """A solved transport between two histograms. An empty one stands for equal weights."""

    def __init__(self, a: ArrayLike, b: ArrayLike, M: ArrayLike, check_marginals: bool, want: list[str]) -> None:
        self.costs: Any = M if hasattr(M, "tocoo") else _dense(M)
        self.shape = self.costs.shape
        given = [np.asarray(a), np.asarray(b)]
        # POT gives its results the type of the first weights. Here they get it only if it can hold them.
        self.given_type = next((values.dtype for values in given if len(values)), self.costs.dtype)
        self.dtype = self.given_type if self.given_type.kind == "f" else np.dtype(np.float64)
        self.a, self.b = balanced_weights(given[0], given[1], self.shape, check_marginals)
        if (shares := _equal_shares(self.a, self.b)) is None:
            self.plan = self._cheapest(self.a, self.b, want)
        else:
            plan, share, weight = self._cheapest(*shares, want), shares[0].max(), self.a.max()
            self.plan = plan._replace(flows=plan.flows / share * weight, cost=plan.cost * float(weight / share))

    def _cheapest(self, a: NDArray[np.float64], b: NDArray[np.float64], want: list[str]) -> Plan:
        if not isinstance(self.costs, np.ndarray):
            return cheapest_sparse_plan(self.costs, _supply(a, b), want)
        if "prices" in want or not a.any() or a.all() and b.all():
            return cheapest_plan(self.costs, _supply(a, b), want)
        rows, columns = np.flatnonzero(a), np.flatnonzero(b)  # No other can have flow, so no other is read.
        plan = cheapest_plan(self.costs[np.ix_(rows, columns)], _supply(a[rows], b[columns]), want)
        return plan._replace(rows=rows[plan.rows], columns=columns[plan.columns])

    def matrix(self) -> Any:
        """Returns the plan, which is sparse if the costs are."""
        flows, cells = self._flows(), (self.plan.rows, self.plan.columns)
        if not isinstance(self.costs, np.ndarray):
            return type(self.costs.tocoo())((flows, cells), shape=self.shape)
        matrix = np.zeros(self.shape, dtype=flows.dtype)
        matrix[cells] = flows
        return matrix

    def _flows(self) -> NDArray[Any]:
        if self.given_type.kind in "iu":
            whole = self.plan.flows.astype(self.given_type)
            if np.array_equal(whole, self.plan.flows):
                warnings.warn("The weights are integers, so the plan has integers too.", stacklevel=4)
                return whole
        return self.plan.flows.astype(self.dtype)

    def log(self, center_dual: bool) -> dict[str, Any]:
        u, v = self.plan.prices[:len(self.a)], -self.plan.prices[len(self.a):]
        if center_dual and self.a.any():  # Each side then makes up half of the cost.
            shift = (self.b @ v - self.a @ u) / (self.a.sum() + self.b.sum())
            u, v = u + shift, v - shift
        return {"u": u.astype(self.dtype), "v": v.astype(self.dtype), "warning": None, "result_code": OPTIMAL}


def _equal_shares(a: NDArray[np.float64], b: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]] | None:
    """Restates weights that are equal on each side as short decimals, or returns None if there is no need.

    As floats, two sixths do not make a third. The rest would have to cross a cell that may have a huge cost.
    """
    senders, receivers = a[a > 0], b[b > 0]
    n, m = len(senders), len(receivers)
    if n == m or n == 0 or np.ptp(senders) or np.ptp(receivers) or senders[0] % 1 == 0 == receivers[0] % 1:
        return None
    scale = 10 ** len(str(n * m))  # With a total below one, the cost cannot overflow.
    return (a > 0) * (m / scale), (b > 0) * (n / scale)


def _supply(a: NDArray[np.float64], b: NDArray[np.float64]) -> Array:
    return Array("float64", np.concatenate([a, -b]))


def _dense(costs: ArrayLike) -> NDArray[Any]:
    matrix = np.asarray(costs)
    return matrix.astype(np.float64) if matrix.dtype in (object, np.longdouble) else matrix


def balanced_weights(
    first: NDArray[Any], second: NDArray[Any], shape: tuple[int, ...], check_marginals: bool = True
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Returns two histograms, with the second scaled to the first's total. An empty one stands for equal weights."""
    a, b = (_weights(values, size) for values, size in zip((first, second), shape))
    if (*a.shape, *b.shape) != shape:
        raise AssertionError("Dimension mismatch, check dimensions of M with a and b")
    if check_marginals and not abs(a.sum() - b.sum()) < 1.5e-6 * max(a.sum(), 1):
        raise AssertionError(f"a and b vector must have the same sum, and have {a.sum()} and {b.sum()}")
    # To scale would round each weight anew, and part those that match. flowd takes up so small a difference itself.
    if a.size and abs(a.sum() - b.sum()) <= ROUNDING / 2 * a.sum():
        return a, b
    if not b.any():
        raise ValueError("the weights of b are all zero")
    return a, b * (a.sum() / b.sum())


def _weights(values: NDArray[Any], size: int) -> NDArray[np.float64]:
    weights = values.astype(np.float64) if len(values) else np.ones(size) / size
    if not np.all((weights >= 0) & (weights < np.inf)):
        raise ValueError("weights must be finite, and not negative")
    return weights


def emd(
    a: ArrayLike, b: ArrayLike, M: ArrayLike, numItermax: int = 100000, log: bool = False, center_dual: bool = True,
    numThreads: int | str = 1, check_marginals: bool = True,
) -> Any:
    """Returns a cheapest plan that moves the weights a to the weights b, as ot.emd does.

    It always runs to the optimum, so numItermax has no effect. Nor has numThreads.
    """
    solved = _Transport(a, b, M, check_marginals, ["flows", "prices"] if log else ["flows"])
    if log:
        return solved.matrix(), {"cost": solved.plan.cost, **solved.log(center_dual)}
    return solved.matrix()


def emd2(
    a: ArrayLike, b: ArrayLike, M: ArrayLike, processes: int = 1, numItermax: int = 100000, log: bool = False,
    return_matrix: bool = False, center_dual: bool = True, numThreads: int | str = 1, check_marginals: bool = True,
) -> Any:
    """Returns the least cost of moving the weights a to the weights b, or to each column of b, as ot.emd2 does.

    It always runs to the optimum, so numItermax has no effect. Nor have processes and numThreads.
    """
    targets = np.asarray(b)
    answers = []
    for target in np.atleast_2d(targets.T):
        solved = _Transport(a, target, M, check_marginals, ["flows", "prices"] if log or return_matrix else [])
        cost = solved.dtype.type(solved.plan.cost)
        plan = {"G": solved.matrix()} if return_matrix else {}
        answers.append([cost, {**plan, **solved.log(center_dual)}] if log or return_matrix else cost)
    return answers if targets.ndim == 2 else answers[0]
