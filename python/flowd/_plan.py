"""solve, and the plan that it returns in the user's own terms."""
import json
import os
import warnings
from collections.abc import Callable, Mapping
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ._files import Files, Source, content_of, surroundings
from ._protocol import Array, Reply, exception_of
from ._session import shared

if TYPE_CHECKING:
    from ._tables import Table

# A report of progress, as the NATS API has it.
Report = dict[str, Any]

OUTPUT_FORMATS = {".csv": "csv", ".xlsx": "xlsx", ".json": "json", ".sol": "dimacs"}


def rounded(value: Any) -> Any:
    """Returns a value from JSON with floats in place of its decimals."""
    if isinstance(value, dict):
        return {key: rounded(entry) for key, entry in value.items()}
    return float(value) if isinstance(value, Decimal) else value


def names_in_cut(certificate: Mapping[str, Any]) -> list[str]:
    """Nodes that are named 1, 2, 3 and so on may go by their ids alone."""
    return certificate.get("cut_names") or [*map(str, certificate["cut"])]


class Plan:
    """What came of a solve. Only an optimal plan has an objective, arcs and nodes.

    `tables` has the sheets of the workbook that the command would write, by their names in lower case.
    Any field of the command's JSON result is an attribute too, as in `plan.method` or `plan.certificate`.
    """

    def __init__(self, reply: Reply, given: Mapping[str, "Table"]) -> None:
        summary = reply.result
        if "error" in summary:
            raise exception_of(summary["error"])
        self.status: str = summary["status"]
        self.objective: int | float | None = rounded(summary.get("objective"))
        self.explanation: str = summary.get("explanation", "")
        self.warnings: list[str] = summary.get("warnings", [])
        self.tables: dict[str, Any] = {}
        self._json: bytes = reply.arrays["result"]
        if given:
            from ._tables import lookalikes

            self.warnings = [*lookalikes(given.values()), *self.warnings]
        if given and self.status == "infeasible" and "cut" in self.result.get("certificate", ()):
            from ._tables import keys_of

            certificate = self.result["certificate"]
            certificate["cut_names"] = keys_of(names_in_cut(certificate), given.values())[0]
        if "tables" in reply.header:
            from ._frames import tables_of

            self.tables = tables_of(reply.header["tables"], reply.arrays, given)

    @property
    def arcs(self) -> Any:
        """The flow of each arc, or None."""
        return self.tables.get("lanes")

    @property
    def nodes(self) -> Any:
        """The price of each node, or None."""
        return self.tables.get("sites")

    @cached_property
    def result(self) -> dict[str, Any]:
        """The whole result, as `flowd solve --json --solution` prints it."""
        result: dict[str, Any] = json.loads(self._json)
        return result

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self.result:
            raise AttributeError(f"the plan has no {name!r}")
        return self.result[name]

    def __repr__(self) -> str:
        return f"<Plan {self.status}: {self.explanation if self.objective is None else self.objective}>"


def solve(
    arcs: Source, nodes: Source = None, *, scenarios: Source = None, progress: Callable[[Report], object] | None = None,
    warm_start: Plan | Source = None, output: "str | os.PathLike[str] | None" = None, config: Source = None, **options: Any,
) -> Plan:
    """Solves a problem, as `flowd solve` does.

    The arcs, the nodes and any scenarios are each a DataFrame, a dict of columns, or a file in any format that flowd reads.
    They take the columns of a spreadsheet. The options are the command's flags, as in balance="most" or time_limit=30.
    `progress` is called with each report, in the caller's thread. An exception from it stops the solve.
    """
    files = Files(arcs, nodes, options, scenarios)
    header = {"op": "plan", **files.fields, **surroundings(config), "progress": progress is not None}
    if warm_start is not None:
        files.arrays["warm start"] = Array("bytes", warm_start._json if isinstance(warm_start, Plan) else content_of(warm_start))
    if output is not None:
        header["output"] = OUTPUT_FORMATS.get(Path(output).suffix.lower())
        if header["output"] is None:
            raise ValueError(f"the output must end in one of {', '.join(OUTPUT_FORMATS)}, and is {os.fspath(output)!r}")
        if any(_is_same_file(output, source) for source in (arcs, nodes, scenarios, config)):
            raise ValueError(f"{os.fspath(output)} is an input, and would be overwritten; name another file")
    reply = shared.ask(header, files.arrays, None if progress is None else lambda report: progress and progress(rounded(report)))
    if output is not None:
        Path(output).write_bytes(reply.arrays["output"])
    return warned(Plan(reply, files.tables))


def _is_same_file(path: "str | os.PathLike[str]", source: Source) -> bool:
    return isinstance(source, (str, os.PathLike)) and os.path.exists(path) and os.path.samefile(path, source)


def warned(plan: Plan) -> Plan:
    """Shows a plan's warnings at the line that asked for it."""
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=3)
    return plan
