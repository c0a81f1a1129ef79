"""Write docs/verification.md from the cases. In `tests/`: `python -m verification.page`."""

import math
import textwrap
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby, zip_longest
from pathlib import Path

from verification.results import our_value
from verification.table import FLAGS, PROBLEMS, SECTIONS

PAGE = Path(__file__).parents[2] / "docs" / "verification.md"
COLUMNS = ("Problem", "Quantity", "Published", "Expected", "ot-slope", "Difference", "Note")
MEASURED = (COLUMNS.index("ot-slope"), COLUMNS.index("Difference"))
INTRODUCTION = """\
# Verification

ot-slope beside five papers, published benchmarks and closed forms. The tests check every row, and
fail if this page is out of date. It is generated, so edit `tests/verification/cases/`, not the page:

```sh
pytest tests/verification                  # check the cases
cd tests && python -m verification.page    # write this page
```

| Column | Meaning |
|---|---|
| Published | The source's figure, with its digits |
| Expected | What the test requires: a published or exact value, the middle of several programs' values, or an independent calculation, as each source line says |
| Difference | ot-slope minus the published figure; where there is none, minus the expected value |
| Note | Why we differ from the source. A test requires one wherever the difference exceeds both the tolerance and the source's rounding |

An *independent calculation* was written for this project and shares no code with the package. It
checks the arithmetic, not the choice of mechanics. Nothing here compares a Pf with observed failures.
Sampled values are from one seeded run. FS is the factor of safety at the mean values.
"""  # noqa: E501
# How the keys of a path read. The empty ones say nothing that the problem's name does not.
WORDS = {
    **dict.fromkeys(("limit_states", "methods", "details", "blocks", "bolts", "fragility"), ""),
    **dict.fromkeys(("sliding", "g", "given", "toe", "p", "uncertain_means"), ""),
    **{key: key.upper() for key in ("fosm", "pem", "form", "sorm")},
    **{key: key.title() for key in ("fellenius", "bishop", "spencer", "janbu")},
    **dict.fromkeys(("morgenstern_price", "morgenstern-price"), "Morgenstern-Price"),
    "janbu_corrected": "Janbu corrected",
    "cases": "case",
    "mc": "Monte Carlo",
    "is": "importance sampling",
    "sobol": "Sobol'",
    "factor_of_safety": "FS",
    "beta": "β",
    "pf": "Pf",
    "pf_mean": "mean Pf",
    "pf_cov": "COV of Pf",
    "design_factor": "factor on friction",
    "design_friction": "design friction angle",
    "force_ratio": "force by the rule",
    "beta_with_force": "resulting β",
    "direct_force_ratio": "force for the target β",
    "fs_mean": "mean FS",
    "fs_sd": "sd of FS",
    "ka": "of K_A",
}


@dataclass(frozen=True)
class Line:
    text: str
    noise: float = 0.0  # how far a row's measured cells may move on another machine

    def matches(self, written):
        if written == self.text:
            return True
        ours, theirs = self.text.split(" | "), written.split(" | ")
        if not self.noise or len(ours) != len(theirs):
            return False
        return all(
            a == b or (column in MEASURED and _within(a, b, self.noise))
            for column, (a, b) in enumerate(zip(ours, theirs, strict=True))
        )


def _within(first, second, noise):
    try:
        return abs(float(first) - float(second)) <= noise
    except ValueError:
        return False


def _label(case):
    words = (WORDS.get(key, key.replace("_", " ")) for key in case.path.split("/"))
    return case.label or " ".join(filter(None, words)).replace("case ", "case\N{NO-BREAK SPACE}")


def _printed(figure):
    if isinstance(figure, Decimal):
        return f"{figure:e}" if 0 < abs(figure) < Decimal("1e-5") else f"{figure:f}"
    return "" if figure is None else str(figure)


def _held_to(case):
    if case.between:
        return " to ".join(map(_printed, case.between))
    return " ± ".join(_printed(x) for x in (case.expected, case.tolerance) if x is not None)


def _rounded(value, places, sign=""):
    value = round(value, places)
    if not value:
        return "0"
    if abs(value) < 1e-5:
        return f"{value:{sign}.3g}".replace("e-0", "e-")
    return f"{value:{sign}.{max(places, 0)}f}"


def row(name, case, found, note=""):
    ours, difference, noise = str(found), "", 0.0
    if case.band:
        against = case.expected if case.published is None else case.published
        # Finer than the tolerance, and no coarser than the figure that ours is set against.
        places = math.ceil(-math.log10(case.allowance / 5) - 1e-6)
        places = max(places, -Decimal(against or 0).as_tuple().exponent)
        ours, noise = _rounded(found, places), max(1.5 * 10.0**-places, case.allowance / 10)
        difference = "" if against is None else _rounded(found - float(against), places, "+")
    published = _printed(case.published) + (f" ({case.by})" if case.by else "")
    cells = name, _label(case), published, _held_to(case), ours, difference, note
    return Line(f"| {' | '.join(cells)} |", noise)


def _text(text):
    return [*map(Line, text.strip().splitlines()), Line("")] if text.strip() else []


def _item(mark, text):
    return textwrap.fill(
        " ".join(text.split()),
        100,
        initial_indent=mark,
        subsequent_indent=" " * len(mark),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _sources(section):
    for (source, flags), group in groupby(section.problems, lambda p: (p.source, p.flags)):
        problems = list(group)
        names = "; ".join(problem.name for problem in problems)
        flagged = f" (*{', '.join(flags)}*)" if flags else ""
        more = sum(len(problem.unlisted) for problem in problems)
        counted = f" Tested but not listed: {more} more." if more else ""
        yield _item("- ", f"**{names}**{flagged}. {source}{counted}")


def _section(section):
    numbers = {name: str(number) for number, name in enumerate(section.reasons, 1)}
    yield from _text(f"## {section.title}\n\n{section.before}")
    yield from _text("\n".join(_sources(section)))
    yield Line(f"| {' | '.join(COLUMNS)} |")
    yield Line("|---" * len(COLUMNS) + "|")
    for problem in section.problems:
        for index, case in enumerate(problem.cases):
            note = numbers[case.reason] if case.reason else ""
            yield row("" if index else problem.name, case, our_value(problem, case), note)
    yield Line("")
    notes = (_item(f"{numbers[name]}. ", reason) for name, reason in section.reasons.items())
    yield from _text("\n".join(notes))
    yield from _text(section.after)


def _contents():
    yield "| Section | Values tested | Published | Explained differences | Flags |"
    yield "|---|---|---|---|---|"
    for section in SECTIONS:
        cases = [case for p in section.problems for case in p.cases + p.unlisted]
        anchor = "".join(c for c in section.title.lower() if c.isalnum() or c in " -")
        flags = [flag for flag in FLAGS if any(flag in p.flags for p in section.problems)]
        yield (
            f"| [{section.title}](#{anchor.replace(' ', '-')}) | {len(cases)}"
            f" | {sum(case.published is not None for case in cases)}"
            f" | {sum(bool(case.reason) for case in cases)} | {', '.join(flags)} |"
        )


def lines():
    flags = (f"| *{flag}* | {meaning} |" for flag, meaning in FLAGS.items())
    return [
        *_text(INTRODUCTION),
        *_text("\n".join(_contents())),
        *_text("\n".join(["| Flag | Meaning |", "|---|---|", *flags])),
        *(line for section in SECTIONS for line in _section(section)),
    ][:-1]


def stale_lines(text):
    """Each line of `text` that the cases would now write differently, beside the new one."""
    pairs = zip_longest(lines(), text.splitlines())
    return [(old, new) for new, old in pairs if None in (old, new) or not new.matches(old)]


def main():
    missed = [
        f"{problem.name}: {case.path} is {found}, not {_held_to(case)}"
        for problem in PROBLEMS
        for case in problem.cases + problem.unlisted
        if not case.holds(found := our_value(problem, case))
    ]
    if missed:
        raise SystemExit("\n".join(["The page is not written, as cases fail.", *missed]))
    PAGE.write_text("".join(f"{line.text}\n" for line in lines()), encoding="utf-8")


if __name__ == "__main__":
    main()
