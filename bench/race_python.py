"""Prints the table of docs/python.md. Times are wall seconds of whole calls."""
import random
import time
from collections.abc import Callable
from typing import Any

import networkx as nx
import numpy as np
import ot
from scipy.optimize import linear_sum_assignment

import flowd


def timed(call: Callable[[], Any], calls: int) -> tuple[float, Any]:
    """Returns the mean time of so many calls, as the best of three tries."""
    best = float("inf")
    for _ in range(3):
        began = time.perf_counter()
        answer = [call() for _ in range(calls)][0]
        best = min(best, (time.perf_counter() - began) / calls)
        if best > 1:
            break
    return best, answer


def race(name: str, solve: Callable[[Any], Any], theirs: Any, ours: Any, calls: int = 1) -> None:
    (their_time, want), (our_time, got) = timed(lambda: solve(theirs), calls), timed(lambda: solve(ours), calls)
    assert np.isclose(got, want, rtol=1e-9), f"{name}: flowd has {got}, not {want}"
    print(f"| {name} | {their_time * 1000:.4g} | {our_time * 1000:.4g} | {their_time / our_time:.3g} |", flush=True)


def graph(nodes: int, edges: int) -> Any:
    """Returns a random graph with a dear ring that makes it feasible."""
    rng, g = random.Random(1), nx.gnm_random_graph(nodes, edges - nodes, seed=1, directed=True)
    for _, _, attributes in g.edges(data=True):
        attributes.update(weight=rng.randint(1, 10000), capacity=rng.randint(1, 1000))
    g.add_edges_from(((v, (v + 1) % nodes) for v in g), weight=10000, capacity=10**6)
    ends = rng.sample(range(nodes), 2 * max(nodes // 100, 1))
    nx.set_node_attributes(g, {v: 1000 if k % 2 else -1000 for k, v in enumerate(ends)}, "demand")
    return g


def assignment(name: str, costs: Any, calls: int = 1) -> None:
    race(f"`linear_sum_assignment`, {name}", lambda f: costs[f(costs)].sum(), linear_sum_assignment,
         flowd.linear_sum_assignment, calls)


def transport(name: str, a: Any, b: Any, costs: Any) -> None:
    race(f"`emd`, {name}", lambda f: np.vdot(f(a, b, costs, numItermax=10**9), costs), ot.emd, flowd.emd)


def main() -> None:
    print("| Call | Theirs, ms | flowd, ms | Ratio |\n|---|---|---|---|")
    rng, side = np.random.default_rng(1), 2000
    assignment("5 × 5", rng.random((5, 5)), calls=100)
    assignment("25 × 25", rng.random((25, 25)), calls=100)
    assignment("200 × 200", rng.random((200, 200)), calls=10)
    assignment("2,000 × 2,000 random floats", rng.random((side, side)))
    points = rng.random((2, side, 2))
    assignment("2,000 × 2,000 distances", ot.dist(*points, metric="euclidean"))
    assignment("1,000 × 4,000 random floats", rng.random((side // 2, side * 2)))
    sightings = np.concatenate([points[0, 200:] + rng.normal(size=(side - 200, 2)) / 140, points[1, :200]])
    gaps = 140 * ot.dist(points[0], sightings, metric="euclidean")
    assignment("2,000 × 2,000, with 10¹⁸ for far pairs", np.where(gaps < 2, gaps, 1e18))
    assignment("2,000 × 2,000 scores from 1 to 10⁻³⁰⁰", -np.exp(-gaps**2))
    transport("2,000 × 2,000 random floats, equal weights", ot.unif(side), ot.unif(side), rng.random((side, side)))
    a, b = rng.dirichlet(np.ones(side), 2)
    transport("2,000 × 2,000 squared distances, random weights", a, b, ot.dist(*points))
    transport("2,000 × 2,000 distances on a line", a, b, ot.dist(*points[:, :, :1], metric="cityblock"))
    line = ot.dist(*points[:, :, :1], metric="cityblock")
    race("`emd2`, the same", lambda f: f(a, b, line, numItermax=10**9), ot.emd2, flowd.emd2)
    bins = np.arange(600.0)[:, None]
    a, b = (np.exp(-((bins[:, 0] - middle) / width) ** 2) for middle, width in [(200, 20), (350, 40)])
    for name, metric in [("squared distances", "sqeuclidean"), ("distances", "cityblock")]:
        costs = ot.dist(bins, bins, metric=metric)
        transport(f"two bell curves of 600 bins, {name}", a / a.sum(), b / b.sum(), costs / costs.max())
    a, b = (rng.permutation(side) < 50 for _ in range(2))
    transport("2,000 × 2,000, with all but 50 weights zero", a / 50, b / 50, ot.dist(*points))
    clouds = rng.normal(size=(2, 3000, 3))
    race("`emd_points`, 3,000 points a side in three dimensions", lambda f: f(*clouds),
         lambda x, y: ot.emd2([], [], ot.dist(x, y), numItermax=10**9), lambda x, y: flowd.emd_points(x, y).cost)
    small, large = graph(10, 30), graph(12500, 100000)
    race("`network_simplex`, 30 edges", lambda f: f(small)[0], nx.network_simplex, flowd.network_simplex, calls=100)
    race("`network_simplex`, 100,000 edges", lambda f: f(large)[0], nx.network_simplex, flowd.network_simplex)


main()
