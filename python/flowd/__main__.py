"""Runs the flowd command that the package carries."""
import os
import sys

from ._process import find_binary


def main() -> None:
    binary = find_binary()
    os.execvp(binary, [binary, *sys.argv[1:]])


if __name__ == "__main__":
    main()
