"""`python -m ot_slope` is the `ot-slope` command."""

from ot_slope.cli import main

if __name__ == "__main__":
    main()
