"""Where the `ot-slope` command starts, and `python -m ot_slope`."""

import sys

from ot_slope.cli import interrupt


def main() -> None:
    try:
        interrupt.guard_against_interrupts()
        from ot_slope.cli import app  # slow enough to be interrupted

        app.main()
    except KeyboardInterrupt:
        sys.exit(interrupt.EXIT_STATUS)


if __name__ == "__main__":
    main()
