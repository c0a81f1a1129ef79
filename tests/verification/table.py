"""The verification cases, read from `cases/`: a file for each section of the page.

A section has a `title`, text `before` and `after` its table, `reasons` by name, and `problems`.
A problem has a `name`, a `source`, `flags`, a `study` (see `results.py`) with any inputs to `set`,
and its `cases`. Its `unlisted` cases are tested alike, but the page only counts them.
"""

import tomllib
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

FLAGS = {
    "second-hand": "The source was not opened: inputs and figures are as another project has them",
    "from memory": "The source was not opened, and no other copy of its figures was at hand",
    "assumed": "The geometry is assumed, as the source's is lost or not given: only trends compare",
}


@dataclass(frozen=True)
class Case:
    """One value of a result. Figures are decimals, which keep the digits that were printed."""

    path: str  # into the result, with slashes
    expected: object = None  # within `tolerance`, or exactly if there is none
    tolerance: Decimal | None = None
    between: list | None = None  # in place of those two
    published: object = None
    by: str = ""  # whose figure that is, where the source has several
    reason: str = ""  # the name of the section's reason why we differ from it
    label: str = ""  # by default, made from the path

    @property
    def band(self):
        """The least and the greatest value that pass; None where only one value does."""
        if self.tolerance is not None:
            return float(self.expected - self.tolerance), float(self.expected + self.tolerance)
        return self.between and tuple(map(float, self.between))

    @property
    def allowance(self):
        return (self.band[1] - self.band[0]) / 2 if self.band else 0.0

    def holds(self, found):
        if not self.band:
            return found == self.expected
        return self.band[0] <= found <= self.band[1]

    def meets_print(self, found):
        """Within the allowance, or the half digit that the source rounded away if that is more."""
        if not self.band:
            return found == self.published
        rounding = 0.5 * 10.0 ** Decimal(self.published).as_tuple().exponent
        return abs(found - float(self.published)) <= max(self.allowance, rounding)


@dataclass(frozen=True)
class Problem:
    name: str
    study: str
    source: str
    cases: list[Case]
    unlisted: list[Case]
    flags: tuple = ()
    set: str = ""  # lines of TOML, as under a study's [cases.NAME]


@dataclass(frozen=True)
class Section:
    title: str
    before: str
    problems: list[Problem]
    reasons: dict[str, str]
    after: str = ""


def _problem(table):
    cases = {key: [Case(**row) for row in table.get(key, [])] for key in ("cases", "unlisted")}
    return Problem(**table | cases)


def _section(path):
    table = tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)
    return Section(**{"reasons": {}} | table | {"problems": list(map(_problem, table["problems"]))})


SECTIONS = [_section(path) for path in sorted(Path(__file__).with_name("cases").glob("*.toml"))]
PROBLEMS = [problem for section in SECTIONS for problem in section.problems]
