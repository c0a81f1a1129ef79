"""What a study assumed, and what it did not check, over all of its cases."""

from collections.abc import Callable
from operator import attrgetter

from ot_slope.models import Assumptions
from ot_slope.report import wording
from ot_slope.report.run_output import RunOutput


def assumed(output: RunOutput) -> list[str]:
    return _over_cases(output, attrgetter("assumed"))


def unchecked(output: RunOutput) -> list[str]:
    return _over_cases(output, attrgetter("unchecked"))


def _over_cases(output: RunOutput, sentences: Callable[[Assumptions], list[str]]) -> list[str]:
    """One that holds in only some cases names them."""
    cases = output.result.all_cases
    where: dict[str, list[str]] = {}
    for case in cases:
        stated = output.case_data(case).assumptions
        for sentence in sentences(stated) if stated else ():
            where[sentence] = [*where.get(sentence, []), case or wording.BASE_CASE]
    return [
        sentence if len(names) == len(cases) else f"{sentence[:-1]} (in: {', '.join(names)})."
        for sentence, names in where.items()
    ]
