"""Prints the seconds that SciPy and POT take on a matrix, or inf for one that cannot take it.

The arguments are the rows, the columns and the optimum. Standard input has the supplies and then the costs, as float64.
"""
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import ot
from scipy.optimize import linear_sum_assignment


def seconds(solve: Callable[[], Any], optimum: float) -> float:
    began = time.perf_counter()
    objective = solve()
    if not math.isclose(objective, optimum):
        sys.exit(f"a peer has {objective}, not {optimum}")
    return time.perf_counter() - began


def main() -> None:
    rows, columns, optimum = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
    values = np.frombuffer(sys.stdin.buffer.read()).copy()
    supply, demand = values[:rows], -values[rows:rows + columns]
    costs = values[rows + columns:].reshape(rows, columns)
    scipy = pot = math.inf
    if np.all(supply[:-1] == 1) and np.all(demand == 1):
        real = costs if supply[-1] == 1 else costs[:-1]  # SciPy needs no row for the spare columns.
        scipy = seconds(lambda: real[linear_sum_assignment(real)].sum(), optimum)
    if np.isfinite(costs).all():
        pot = seconds(lambda: ot.emd2(supply, demand, costs, numItermax=10**9), optimum)
    print(scipy, pot)


main()
