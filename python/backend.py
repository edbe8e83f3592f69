"""Builds the wheel, with flowd's binary and library in it, and the sdist. pip calls this, as PEP 517 defines.

It needs Go and the sources, and no Python package, so it also works where there is no package index.
"""
import base64
import hashlib
import io
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

CLONE = Path(__file__).resolve().parent.parent
VERSION = "0.2.0"

# NumPy, NetworkX and pandas are extras. Whoever has a matrix, a graph or a frame to solve has the one that it needs.
METADATA = f"""\
Metadata-Version: 2.2
Name: flowd
Version: {VERSION}
Summary: Exact network flows: from tables, as live models, on a daemon, and under the names of NetworkX, SciPy, POT and OR-Tools
License: MIT
Classifier: Typing :: Typed
Requires-Python: >=3.10
Provides-Extra: all
Requires-Dist: networkx>=2.8; extra == "all"
Requires-Dist: numpy>=1.21; extra == "all"
Requires-Dist: pandas>=1.5; extra == "all"
Requires-Dist: scipy>=1.8; extra == "all"
"""

ENTRY_POINTS = """\
[console_scripts]
flowd = flowd.__main__:main

[networkx.backends]
flowd = flowd._backend

[networkx.backend_info]
flowd = flowd._backend:describe
"""

# What the sdist has: the wheel's sources, and the manual with its examples.
SOURCES = [
    "LICENSE", "README.md", "go.mod", "go.sum", "pyproject.toml", "python/backend.py", "python/flowd", "docs/python.md",
    "actors", "bridge", "client", "cmd", "config", "examples", "internal", "netgen", "network",
]
# The oldest macOS on which this version of Go runs.
MACOS = "12.0"
# Every file of the sdist has this time, since a wheel cannot have an earlier one.
YEAR_1980 = 315532800


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: str | None = None) -> str:
    if shutil.which("go") is None:
        raise SystemExit("building the flowd package needs Go on the PATH")
    package, info = CLONE / "python" / "flowd", f"flowd-{VERSION}.dist-info"
    files = {f"flowd/{path.name}": path.read_bytes() for path in [*sorted(package.glob("*.py")), package / "py.typed"]}
    system, has_library = go_env("GOOS"), can_build_library()
    files["flowd/bin/flowd" + go_env("GOEXE")] = build("./cmd/flowd", cgo=False)
    if has_library:
        suffix = {"darwin": "dylib", "windows": "dll"}.get(system, "so")
        files[f"flowd/lib/libflowd.{suffix}"] = build("./cmd/libflowd", cgo=True)
        files["flowd/include/flowd.h"] = (CLONE / "cmd" / "libflowd" / "flowd.h").read_bytes()
    else:
        print("flowd's library cannot be built here, so the package will solve in another process", file=sys.stderr)
    # The binary ties the wheel to a platform, but not to a version of Python.
    platforms = platform_tags(system, go_env("GOARCH"), has_library)
    tags = "".join(f"Tag: py3-none-{tag}\n" for tag in platforms)
    files |= {
        f"{info}/METADATA": METADATA.encode(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: flowd\nRoot-Is-Purelib: false\n{tags}".encode(),
        f"{info}/entry_points.txt": ENTRY_POINTS.encode(),
        f"{info}/LICENSE": (CLONE / "LICENSE").read_bytes(),
    }
    record = [f"{path},sha256={digest(content)},{len(content)}\n" for path, content in files.items()]
    files[f"{info}/RECORD"] = "".join([*record, f"{info}/RECORD,,\n"]).encode()
    name = f"flowd-{VERSION}-py3-none-{'.'.join(platforms)}.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100755 if path.startswith(("flowd/bin/", "flowd/lib/")) else 0o100644) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return name


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    paths = [path for source in SOURCES for path in [CLONE / source, *sorted((CLONE / source).rglob("*"))]]
    files = {path.relative_to(CLONE).as_posix(): path.read_bytes() for path in paths if is_source(path)}
    name = f"flowd-{VERSION}.tar.gz"
    with tarfile.open(Path(sdist_directory) / name, "w:gz", format=tarfile.PAX_FORMAT) as sdist:
        for path, content in {"PKG-INFO": METADATA.encode(), **files}.items():
            entry = tarfile.TarInfo(f"flowd-{VERSION}/{path}")
            entry.size, entry.mtime = len(content), YEAR_1980
            sdist.addfile(entry, io.BytesIO(content))
    return name


def is_source(path: Path) -> bool:
    is_left_out = {"testdata", "__pycache__", "node_modules", "_gen"} & {*path.relative_to(CLONE).parts}
    return path.is_file() and not is_left_out and not path.name.endswith("_test.go")


def go_env(name: str) -> str:
    return subprocess.run(["go", "env", name], cwd=CLONE, check=True, capture_output=True, text=True).stdout.strip()


def can_build_library() -> bool:
    """Reports whether there is a C compiler for the target. On Linux only glibc can load a library of Go's."""
    has_compiler = go_env("CGO_ENABLED") == "1" and shutil.which(shlex.split(go_env("CC"))[0]) is not None
    return has_compiler and (go_env("GOOS") != "linux" or platform.libc_ver()[0] == "glibc")


def build(package: str, cgo: bool) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        built, mode = Path(folder, "built"), "c-shared" if cgo else "default"
        command = ["go", "build", "-trimpath", f"-buildmode={mode}", "-ldflags=-s -w", "-o", str(built)]
        environment = {**os.environ, "CGO_ENABLED": str(int(cgo)), "MACOSX_DEPLOYMENT_TARGET": MACOS}
        subprocess.run([*command, package], cwd=CLONE, env=environment, check=True)
        return built.read_bytes()


def platform_tags(system: str, architecture: str, has_library: bool) -> list[str]:
    """Returns the platforms on which Go's output runs, which need not be that of this Python."""
    if system == "darwin":
        return [f"macosx_{MACOS.replace('.', '_')}_{'x86_64' if architecture == 'amd64' else architecture}"]
    if system == "windows":
        return ["win32" if architecture == "386" else f"win_{architecture}"]
    if system != "linux":
        return [sysconfig.get_platform().replace("-", "_").replace(".", "_")]
    machine = {"amd64": "x86_64", "arm64": "aarch64", "386": "i686", "arm": "armv7l"}.get(architecture, architecture)
    if has_library:  # It needs the glibc with which it was linked.
        return [f"manylinux_{'_'.join(platform.libc_ver()[1].split('.')[:2])}_{machine}"]
    return [f"manylinux_2_17_{machine}", f"musllinux_1_1_{machine}"]  # The binary is static.


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
