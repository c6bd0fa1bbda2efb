"""The `engrain` command."""

import os
import signal
import sys

from . import _native


def main() -> None:
    """Runs the command on this process's arguments, and exits with its code."""
    # Python would hold Ctrl-C back until the command returned.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    if variable := _native.wanted_variable():
        os.environ.update([variable])
    sys.exit(_native.main(sys.argv[1:]))


if __name__ == "__main__":
    main()
