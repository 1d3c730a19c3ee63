"""The `firstpath` command."""

import signal
import sys

from firstpath import _native


def main() -> int:
    # The command cleans up after Ctrl-C and then ends the process, so Python must not.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["firstpath", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
