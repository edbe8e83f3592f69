"""The classes SimpleMinCostFlow and SimpleMaxFlow of OR-Tools' ortools.graph.python."""
import warnings
from array import array
from enum import IntEnum
from operator import index
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._graph import reachable
from ._protocol import Array, Reply
from ._session import solve

# Nodes are numbered in int32, and so is their count.
MOST_NODES = 2**31 - 1


def _whole(*given: ArrayLike) -> list[NDArray[np.int64]]:
    """Returns the arguments of a method for many arcs or nodes, in one shape. Like OR-Tools, it cuts off fractions."""
    columns = []
    for values in map(np.asarray, given):
        if values.dtype.kind in "fu" and not np.all(np.abs(values) < 2**63):
            raise ValueError("a number is not finite, or does not fit int64")
        columns.append(values.astype(np.int64, copy=False))
        if values.dtype.kind == "f" and not np.array_equal(values, columns[-1]):
            warnings.warn("the numbers must be whole, so their fractions are cut off; flowd.solve keeps them", stacklevel=3)
    return list(np.broadcast_arrays(*columns))


def _within(what: str, number: int, count: int) -> int:
    if not 0 <= number < count:
        raise IndexError(f"there is no {what} {number}; there are {count}, from 0")
    return number


def _all_within(what: str, numbers: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    if numbers.size:
        _within(what, int(numbers.min()), count)
        _within(what, int(numbers.max()), count)
    return numbers


def _view(values: "array[int]") -> NDArray[Any]:
    """Shares an array's memory. The array cannot grow while the view exists."""
    return np.frombuffer(values, dtype=values.typecode)


class _Arcs:
    """Arcs with capacities, and their flows in the last solve."""

    def __init__(self) -> None:
        self._tails, self._heads, self._capacities = array("i"), array("i"), array("q")
        self._nodes = 0
        self._flows = np.zeros(0, dtype=np.int64)

    def num_nodes(self) -> int:
        return self._nodes

    def num_arcs(self) -> int:
        return len(self._tails)

    def tail(self, arc: int) -> int:
        return self._tails[_within("arc", arc, len(self._tails))]

    def head(self, arc: int) -> int:
        return self._heads[_within("arc", arc, len(self._tails))]

    def capacity(self, arc: int) -> int:
        return self._capacities[_within("arc", arc, len(self._tails))]

    def flow(self, arc: int) -> int:
        return int(self._flows[_within("solved arc", arc, len(self._flows))])

    def flows(self, arcs: ArrayLike) -> Any:
        return self._flows[_all_within("solved arc", _whole(arcs)[0], len(self._flows))]

    def set_arc_capacity(self, arc: int, capacity: int) -> None:
        self._capacities[_within("arc", arc, len(self._tails))] = capacity

    def _set_capacities(self, arcs: NDArray[np.int64], capacities: NDArray[np.int64]) -> None:
        _all_within("arc", arcs, len(self._tails))
        _view(self._capacities)[arcs] = capacities

    def _admit_nodes(self, least: int, most: int) -> None:
        if least < 0 or most >= MOST_NODES:
            raise ValueError(f"a node must be from 0 to {MOST_NODES - 1}, and {least if least < 0 else most} is not")
        self._nodes = max(self._nodes, most + 1)

    def _add_one(self, tail: int, head: int, capacity: int) -> int:
        tail, head = index(tail), index(head)
        if not (0 <= tail < self._nodes and 0 <= head < self._nodes):
            self._admit_nodes(min(tail, head), max(tail, head))
        self._capacities.append(capacity)
        self._tails.append(tail)
        self._heads.append(head)
        return len(self._tails) - 1

    def _add_many(self, tails: NDArray[np.int64], heads: NDArray[np.int64], capacities: NDArray[np.int64]) -> Any:
        first = len(self._tails)
        if tails.size:
            self._admit_nodes(int(min(tails.min(), heads.min())), int(max(tails.max(), heads.max())))
        self._tails.frombytes(tails.astype(np.int32).tobytes())
        self._heads.frombytes(heads.astype(np.int32).tobytes())
        self._capacities.frombytes(capacities.tobytes())
        return np.arange(first, len(self._tails), dtype=np.int32).reshape(tails.shape)[()]

    def _solve(self, problem: dict[str, Any], more: dict[str, Array], **fields: Any) -> Reply:
        arrays = {"tail": Array("int32", self._tails), "head": Array("int32", self._heads)}
        # With a view of it, no other thread can move an array while flowd reads it.
        arrays |= {"capacity": Array("int64", self._capacities), **more}
        return solve(problem, {name: Array(kind, _view(data)) for name, (kind, data) in arrays.items()}, **fields)

    def _keep_flows(self, reply: Reply | None = None) -> None:
        self._flows = np.zeros(len(self._tails), dtype=np.int64)
        if reply is not None:
            self._flows[np.asarray(reply.arrays["arcs"])] = reply.arrays["flows"]


class SimpleMinCostFlow(_Arcs):
    """A minimum-cost flow problem in whole numbers, with the methods and statuses of OR-Tools' class."""

    class Status(IntEnum):
        NOT_SOLVED = 0
        OPTIMAL = 1
        FEASIBLE = 2
        INFEASIBLE = 3
        UNBALANCED = 4
        BAD_RESULT = 5
        BAD_COST_RANGE = 6
        BAD_CAPACITY_RANGE = 7

    NOT_SOLVED, OPTIMAL, FEASIBLE, INFEASIBLE = Status.NOT_SOLVED, Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE
    UNBALANCED, BAD_RESULT = Status.UNBALANCED, Status.BAD_RESULT
    BAD_COST_RANGE, BAD_CAPACITY_RANGE = Status.BAD_COST_RANGE, Status.BAD_CAPACITY_RANGE

    def __init__(self) -> None:
        super().__init__()
        self._costs, self._supplies = array("q"), array("q")
        self._cost = 0
        self._sent: int | None = 0  # It is None until it is asked for, if the problem was infeasible.

    def add_arc_with_capacity_and_unit_cost(self, tail: int, head: int, capacity: int, unit_cost: int) -> int:
        cost = array("q", [unit_cost])  # A bad number must leave no part of an arc behind.
        arc = self._add_one(tail, head, capacity)
        self._costs += cost
        return arc

    def add_arcs_with_capacity_and_unit_cost(
        self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike, unit_costs: ArrayLike
    ) -> Any:
        *ends_and_capacities, costs = _whole(tails, heads, capacities, unit_costs)
        arcs = self._add_many(*ends_and_capacities)
        self._costs.frombytes(costs.tobytes())
        return arcs

    def set_arc_capacities(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(*_whole(arcs, capacities))

    def set_node_supply(self, node: int, supply: int) -> None:
        self._admit_nodes(index(node), index(node))
        self._all_supplies()[node] = supply

    def set_nodes_supplies(self, nodes: ArrayLike, supplies: ArrayLike) -> None:
        numbers, amounts = _whole(nodes, supplies)
        if numbers.size:
            self._admit_nodes(int(numbers.min()), int(numbers.max()))
            _view(self._all_supplies())[numbers] = amounts

    def _all_supplies(self) -> "array[int]":
        if missing := self._nodes - len(self._supplies):
            self._supplies.frombytes(bytes(missing * self._supplies.itemsize))
        return self._supplies

    def supply(self, node: int) -> int:
        return self._all_supplies()[_within("node", node, self._nodes)]

    def unit_cost(self, arc: int) -> int:
        return self._costs[_within("arc", arc, len(self._costs))]

    def solve(self) -> Status:
        """Meets every supply and demand at the least cost."""
        return self._run("exact")

    def solve_max_flow_with_min_cost(self) -> Status:
        """Sends as much as can be from the supplies to the demands, at the least cost."""
        return self._run("most")

    def optimal_cost(self) -> int:
        return self._cost

    def maximum_flow(self) -> int:
        if self._sent is None:
            self._sent = self._amount_sent(self._ask("most"))
        return self._sent

    def _run(self, balance: str) -> Status:
        self._cost, self._sent, self._flows = 0, 0, self._flows[:0]
        if self._nodes == 0:
            return self.Status.OPTIMAL
        if balance == "exact" and sum(self._supplies) != 0:
            return self.Status.UNBALANCED
        if _view(self._capacities).min(initial=0) < 0:
            return self.Status.BAD_CAPACITY_RANGE
        reply = self._ask(balance)
        if reply.result["status"] != "optimal":
            self._sent = None
            return self.Status.INFEASIBLE
        self._cost, self._sent = int(reply.result["objective"]), self._amount_sent(reply)
        self._keep_flows(reply)
        return self.Status.OPTIMAL

    def _ask(self, balance: str) -> Reply:
        more = {"supply": Array("int64", self._all_supplies()), "cost": Array("int64", self._costs)}
        options = {} if balance == "exact" else {"balance": balance}
        return self._solve({"type": "mincost"}, more, options=options, want=["flows", "unrouted"])

    def _amount_sent(self, reply: Reply) -> int:
        def positive(amounts: Any) -> int:
            return int(sum(amount for amount in amounts if amount > 0))

        return positive(self._supplies) - positive(reply.arrays["unrouted"])


class SimpleMaxFlow(_Arcs):
    """A maximum flow problem in whole numbers, with the methods and statuses of OR-Tools' class."""

    class Status(IntEnum):
        OPTIMAL = 0
        POSSIBLE_OVERFLOW = 1
        BAD_INPUT = 2
        BAD_RESULT = 3

    OPTIMAL, POSSIBLE_OVERFLOW = Status.OPTIMAL, Status.POSSIBLE_OVERFLOW
    BAD_INPUT, BAD_RESULT = Status.BAD_INPUT, Status.BAD_RESULT

    def __init__(self) -> None:
        super().__init__()
        self._value = 0
        self._ends: tuple[int, int] | None = None  # of the last solve, if both are nodes
        self._has_room = np.zeros(0, dtype=bool)  # by arc, in the last solve

    def add_arc_with_capacity(self, tail: int, head: int, capacity: int) -> int:
        return self._add_one(tail, head, capacity)

    def add_arcs_with_capacity(self, tails: ArrayLike, heads: ArrayLike, capacities: ArrayLike) -> Any:
        return self._add_many(*_whole(tails, heads, capacities))

    def set_arcs_capacity(self, arcs: ArrayLike, capacities: ArrayLike) -> None:
        self._set_capacities(*_whole(arcs, capacities))

    def solve(self, source: int, sink: int) -> Status:
        source, sink = index(source), index(sink)
        self._value, self._ends = 0, None
        self._keep_flows()
        if source == sink or min(source, sink, _view(self._capacities).min(initial=0)) < 0:
            return self.Status.BAD_INPUT
        if max(source, sink) >= self._nodes:
            return self.Status.OPTIMAL
        reply = self._solve({"type": "maxflow", "nodes": self._nodes, "ends": [source, sink]}, {}, want=["flows"])
        self._keep_flows(reply)
        self._value, self._ends = int(reply.result["objective"]), (source, sink)
        self._has_room = self._flows < _view(self._capacities)
        return self.Status.OPTIMAL if self._value < 2**63 else self.Status.POSSIBLE_OVERFLOW

    def optimal_flow(self) -> int:
        return self._value

    def get_source_side_min_cut(self) -> list[int]:
        """Returns the nodes to which the source could send more."""
        return [] if self._ends is None else self._side(self._ends[0], self._tails, self._heads)

    def get_sink_side_min_cut(self) -> list[int]:
        """Returns the nodes that could send more to the sink."""
        return [] if self._ends is None else self._side(self._ends[1], self._heads, self._tails)

    def _side(self, start: int, near_ends: "array[int]", far_ends: "array[int]") -> list[int]:
        near, far = (np.array(ends[:len(self._flows)], dtype=np.int32) for ends in (near_ends, far_ends))
        along, against = self._has_room, self._flows > 0
        here, there = np.concatenate([near[along], far[against]]), np.concatenate([far[along], near[against]])
        return reachable(start, zip(here.tolist(), there.tolist()))
