"""A problem's files and options, as the command would be given them."""
import datetime
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from ._protocol import Array

if TYPE_CHECKING:
    from ._tables import Table

# A DataFrame, a dict of columns, a path, or an open file.
Source = Any


def text_of(key: Any) -> str:
    """Returns a cell or a name as a file would have it. What pandas takes for missing is empty."""
    if isinstance(key, str):
        return str(key)
    if key is None or type(key).__name__ == "NAType" or key != key:
        return ""
    if type(key).__name__ in ("float16", "float32"):  # By way of its digits, 0.1 stays 0.1.
        key = float(str(key))
    if isinstance(key, float) and key.is_integer() and abs(key) < 2**53:
        return str(int(key))
    if isinstance(key, Decimal):
        return f"{key:f}"
    if hasattr(key, "to_datetime64") and key.nanosecond and key.tzinfo is None:
        key = key.to_datetime64()
    if type(key).__name__ == "datetime64" and key == key.astype("datetime64[us]"):  # Python's dates have no nanoseconds.
        key = key.astype("datetime64[us]").item()
    if isinstance(key, datetime.datetime) and key.time() == datetime.time():
        return key.date().isoformat()
    return str(key)


def is_file(source: Source) -> bool:
    return isinstance(source, (str, os.PathLike)) or hasattr(source, "read")


def content_of(file: Source) -> bytes:
    if hasattr(file, "read"):
        content: str | bytes = file.read()
        return content.encode() if isinstance(content, str) else content
    try:
        with open(file, "rb") as opened:
            return opened.read()
    except OSError as error:
        raise ValueError(f"{os.fspath(file)}: {error.strerror}") from error


def surroundings(config: Any) -> dict[str, Any]:
    """Returns the fields of a request that give flowd the configuration which the command would have."""
    environment = {name: value for name, value in os.environ.items() if name.startswith("FLOWD_")}
    return {"config": "" if config is None else os.path.abspath(config), "environment": environment}


def _option_text(name: str, value: Any) -> str:
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():f}s"
    if name == "time_limit" and not isinstance(value, str):
        return f"{value:.9f}s"
    if isinstance(value, Mapping):
        return "\n".join(f"{text_of(key)}={text_of(entry)}" for key, entry in value.items())
    if isinstance(value, Iterable) and not isinstance(value, (str, tuple)):  # A tuple is a node's key.
        return "\n".join(map(text_of, value))
    return text_of(value)


class Files:
    """The part of a request that states a problem. It knows no column and no option, so it passes on any."""

    def __init__(self, arcs: Source, nodes: Source, options: Mapping[str, Any], scenarios: Source = None) -> None:
        self.tables: dict[str, "Table"] = {}
        self.arrays: dict[str, Array] = {}
        for name, source in {"arcs": arcs, "nodes": nodes, "scenarios": scenarios}.items():
            if source is not None or name == "arcs":
                self._add(name, source)
        texts = {name.replace("_", "-"): _option_text(name, value) for name, value in options.items() if value is not None}
        if "nodes" in self.tables and (heading := self.tables["nodes"].heading_of_nodes):
            roles = texts.get("column", "").splitlines()
            if not any(role.lower().startswith(f"{heading.lower()}=") for role in roles):
                texts["column"] = "\n".join([*roles, f"{heading}=node"])
        self.fields: dict[str, Any] = {"options": texts}
        if self.tables:
            self.fields["tables"] = {name: table.headings for name, table in self.tables.items()}

    def _add(self, name: str, source: Source) -> None:
        if is_file(source):
            self.arrays[name] = Array("bytes", content_of(source))
            return
        from ._tables import Table

        self.tables[name] = Table(name, source)
        self.arrays |= self.tables[name].arrays()
