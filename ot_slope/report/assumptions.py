"""What a study assumed, and what it did not check, over all of its cases."""

from ot_slope.report import wording
from ot_slope.report.run_output import RunOutput


def assumed(output: RunOutput) -> list[str]:
    """One that holds in only some cases names them."""
    cases = output.result.all_cases
    where: dict[str, list[str]] = {}
    for case in cases:
        stated = output.case_data(case).assumptions
        for sentence in stated.assumed if stated else ():
            where[sentence] = [*where.get(sentence, []), case or wording.BASE_CASE]
    return [
        sentence if len(names) == len(cases) else f"{sentence[:-1]} (in: {', '.join(names)})."
        for sentence, names in where.items()
    ]


def unchecked(output: RunOutput) -> list[str]:
    """What no case checks."""
    stated = [output.case_data(case).assumptions for case in output.result.all_cases]
    first, *others = (own.unchecked if own else [] for own in stated)
    return [mode for mode in first if all(mode in own for own in others)]
