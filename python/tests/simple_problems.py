"""Random problems for SimpleMinCostFlow and SimpleMaxFlow. As a program, it compares flowd's classes with OR-Tools'."""
import numpy as np

import flowd


def drawn(seed):
    rng = np.random.default_rng(seed)
    nodes, arcs = rng.integers(2, 9), rng.integers(0, 40)
    supplies = rng.integers(-3, 4, nodes)
    supplies[0] -= supplies.sum() * (seed % 5 != 0)
    return *rng.integers(nodes, size=(2, arcs)), rng.integers(0, 9, arcs), rng.integers(-3, 9, arcs), supplies


def min_cost(solver, problem, method):
    *columns, supplies = problem
    arcs = solver.add_arcs_with_capacity_and_unit_cost(*columns)
    solver.set_nodes_supplies(np.arange(len(supplies)), supplies)
    status = getattr(solver, method)()
    if status == solver.OPTIMAL:
        assert solver.flows(arcs) @ columns[3] == solver.optimal_cost()
    return status.name, solver.optimal_cost(), solver.maximum_flow()


def max_flow(solver, problem, source, sink):
    solver.add_arcs_with_capacity(*problem[:3])
    status = solver.solve(source, sink)
    return status.name, solver.optimal_flow(), sorted(solver.get_source_side_min_cut()), sorted(solver.get_sink_side_min_cut())


def disagreements(seeds):
    from ortools.graph.python import max_flow as their_max_flow, min_cost_flow as their_min_cost

    def answers(min_cost_class, max_flow_class, seed):
        problem, ends = drawn(seed), (seed % 3, seed % 7 - (seed % 50 == 0))
        cheapest = [min_cost(min_cost_class(), problem, method) for method in ("solve", "solve_max_flow_with_min_cost")]
        return cheapest, max_flow(max_flow_class(), problem, *ends)

    def pair(seed):
        theirs = answers(their_min_cost.SimpleMinCostFlow, their_max_flow.SimpleMaxFlow, seed)
        return seed, theirs, answers(flowd.SimpleMinCostFlow, flowd.SimpleMaxFlow, seed)

    return [(seed, theirs, ours) for seed, theirs, ours in map(pair, range(seeds)) if theirs != ours]


if __name__ == "__main__":
    found = disagreements(3000)
    print(len(found), "of 3000 problems disagree", *found[:5], sep="\n")
    raise SystemExit(bool(found))
