"""Builds the flowd binary into the package. That needs Go, and the clone that this folder is part of."""
import os
import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py
from wheel.bdist_wheel import bdist_wheel

CLONE = Path(__file__).resolve().parent.parent


class BuildWithBinary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        if shutil.which("go") is None or not (CLONE / "go.mod").exists():
            raise SystemExit("building the flowd package needs Go on the PATH, and a whole clone of flowd")
        package = Path(self.build_lib).resolve() / "flowd"
        command = ["go", "build", "-ldflags=-s -w", "-o", f"{package / 'bin'}{os.sep}", "./cmd/flowd"]
        subprocess.run(command, cwd=CLONE, env={"CGO_ENABLED": "0", **os.environ}, check=True)
        shutil.copy(CLONE / "LICENSE", package)


class ForOnePlatform(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


class ForAnyPython(bdist_wheel):  # type: ignore[misc]
    """The binary ties a wheel to a platform, but not to a version of Python."""

    def get_tag(self) -> tuple[str, str, str]:
        return "py3", "none", super().get_tag()[2]


setup(distclass=ForOnePlatform, cmdclass={"build_py": BuildWithBinary, "bdist_wheel": ForAnyPython})
