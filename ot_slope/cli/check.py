"""`ot-slope check`."""

import textwrap

from ot_slope.cli.output import warn


def command(study: str, /) -> None:
    """Look for mistakes in a study and its files, without running any method.

    Exit status: 0 it is ready to run, 2 bad input.

    Parameters
    ----------
    study
        A TOML file, or the name of a bundled study.
    """
    from ot_slope.api import load
    from ot_slope.report.wording import plain

    loaded = load(study)
    warn(loaded.warnings)
    names = ", ".join(loaded.limit_states) or "none"
    print(textwrap.fill(plain(f"{study} is ready to run. Its limit states: {names}"), 80))
