"""Runs the flowd command that the package carries."""
import os
import subprocess
import sys

from ._process import find_binary
from ._protocol import Error

# The binary starts no Python. So if this variable is set, what was taken for the binary has led back here.
LAUNCHED = "_FLOWD_LAUNCHED"


def main() -> None:
    if launched := os.environ.get(LAUNCHED):
        sys.exit(f"flowd: {launched} is this package's own command, and not the binary; set FLOWD_BINARY to that")
    try:
        binary = find_binary()
        command, environment = [binary, *sys.argv[1:]], {**os.environ, LAUNCHED: binary}
        if sys.platform == "win32":  # There, exec would not wait.
            sys.exit(subprocess.call(command, env=environment))
        os.execvpe(binary, command, environment)
    except Error as error:
        sys.exit(f"flowd: {error}")
    except OSError as error:
        sys.exit(f"flowd: {binary} cannot be run: {error.strerror}")


if __name__ == "__main__":
    main()
