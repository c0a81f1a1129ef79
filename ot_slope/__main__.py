"""Where the `ot-slope` command starts, and `python -m ot_slope`."""

import gc
import sys

from ot_slope.cli import interrupt

_YOUNG_OBJECTS = 50_000  # with the usual 700, collecting takes a tenth of the time of the imports


def main() -> None:
    try:
        interrupt.guard_against_interrupts()
        gc.set_threshold(_YOUNG_OBJECTS)
        from ot_slope.cli import app  # slow enough to be interrupted

        app.main()
    except KeyboardInterrupt:
        sys.exit(interrupt.EXIT_STATUS)
    finally:
        # Spares the last collection. It would close files left open, but commands leave none,
        # and run no code of a user's.
        gc.freeze()


if __name__ == "__main__":
    main()
