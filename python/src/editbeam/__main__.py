"""The editbeam command of a Python environment."""

import os
import signal
import sys

from ._errors import Error
from ._process import binary


def main() -> None:
    try:
        path = binary()
    except Error as error:
        sys.exit(f"editbeam: {error}")
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the command would inherit that
    os.execv(path, [path, *sys.argv[1:]])


if __name__ == "__main__":
    main()
