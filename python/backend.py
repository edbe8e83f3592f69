"""Builds the wheel, with the flowd binary in it. pip calls this, as PEP 517 defines.

It needs Go and the clone, and no Python package, so it also works where there is no package index.
"""
import base64
import hashlib
import os
import shutil
import subprocess
import sysconfig
import tempfile
import zipfile
from pathlib import Path

CLONE = Path(__file__).resolve().parent.parent
VERSION = "0.1.0"

# NumPy and NetworkX are extras. Whoever has a matrix or a graph to solve has the one that it needs.
METADATA = f"""\
Metadata-Version: 2.1
Name: flowd
Version: {VERSION}
Summary: Exact minimum-cost flow, maximum flow, assignment and transport, under the names of NetworkX, SciPy and POT
License: MIT
Requires-Python: >=3.10
Provides-Extra: all
Requires-Dist: networkx>=2.8; extra == "all"
Requires-Dist: numpy>=1.21; extra == "all"
"""


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    # The binary ties the wheel to a platform, but not to a version of Python.
    tag = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
    package, info = CLONE / "python" / "flowd", f"flowd-{VERSION}.dist-info"
    files = {f"flowd/{path.name}": path.read_bytes() for path in [*sorted(package.glob("*.py")), package / "py.typed"]}
    files |= build_binary()
    files |= {
        f"{info}/METADATA": METADATA.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: flowd\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
        f"{info}/entry_points.txt": b"[console_scripts]\nflowd = flowd.__main__:main\n",
        f"{info}/LICENSE": (CLONE / "LICENSE").read_bytes(),
    }
    record = [f"{path},sha256={digest(content)},{len(content)}\n" for path, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    name = f"flowd-{VERSION}-{tag}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path.startswith("flowd/bin/") else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name


def build_binary() -> dict[str, bytes]:
    """Returns the binary by its path in the wheel."""
    if shutil.which("go") is None:
        raise SystemExit("building the flowd package needs Go on the PATH")
    with tempfile.TemporaryDirectory() as folder:
        command = ["go", "build", "-ldflags=-s -w", "-o", folder, "./cmd/flowd"]
        subprocess.run(command, cwd=CLONE, env={"CGO_ENABLED": "0", **os.environ}, check=True)
        return {f"flowd/bin/{path.name}": path.read_bytes() for path in Path(folder).iterdir()}


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
