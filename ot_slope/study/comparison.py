"""Whether the methods agree, and which to trust."""

import math
from collections.abc import Mapping

from ot_slope.methods import MethodResult
from ot_slope.methods.result import beta_range, probability_of
from ot_slope.methods.sampling.estimates import binomial_interval
from ot_slope.study.result import Comparison

TOLERANCE = 0.1  # in β
ENOUGH_FAILURES = 20  # fewer leave Pf uncertain by more than about half
_FIRM_FAILURES = 100  # they give Pf to about ±20 %
_WITHOUT_SAMPLING = ("form", "sorm", "pem", "fosm")  # the order of choice
_OUT_OF_REACH = 8.0  # in β: beyond it the number of samples needed is of no interest
_UNSETTLED = "trust neither until more samples settle it"
_FOR_RARE_EVENTS = ("is", "subset")


def compare(results: Mapping[str, MethodResult], labels: Mapping[str, str]) -> Comparison:
    given = {name: result for name, result in results.items() if result.pf is not None}
    reference = _reference(given)
    absent = "".join(
        f" {labels[name]} {'failed' if result.status == 'failed' else 'does not apply'}."
        for name, result in results.items()
        if result.status != "ok"
    )
    if reference is None:
        bounds = "".join(
            f" {_scarcity(labels[name], result)}"
            for name, result in given.items()
            if result.pf_interval
        )
        remedy = "".join(f" {sentence}" for sentence in _remedy(results, None, labels))
        note = f"No method gave a reliability index.{bounds}{remedy}{absent}"
        return Comparison(None, {}, None, note)
    trusted = given[reference]
    assert trusted.beta is not None
    deltas = {
        name: None if result.beta is None else result.beta - trusted.beta
        for name, result in given.items()
    }
    apart = [name for name, result in given.items() if _gap(result, trusted) > TOLERANCE]
    # A sampling method that saw too few failures to be the reference can still refute it.
    refuting = [name for name in apart if given[name].pf_interval]
    sentences = [
        _verdict(given, apart, reference, labels),
        f"{labels[refuting[0]]} contradicts {labels[reference]}: {_UNSETTLED}."
        if refuting
        else _advice(reference, trusted, labels[reference]),
        *(
            _scarcity(labels[name], result)
            for name, result in given.items()
            if result.pf_interval and not saw_enough(result)
        ),
        *_remedy(results, None if refuting else trusted, labels),
    ]
    return Comparison(
        reference,
        deltas,
        not apart if len(given) > 1 else None,
        " ".join(sentences) + absent,
        _form_warning(given, reference, apart, labels),
    )


def saw_enough(result: MethodResult) -> bool:
    if result.failures is not None:
        return min(result.failures, result.evaluations - result.failures) >= ENOUGH_FAILURES
    if result.beta is None or result.pf_interval is None:
        return False
    # Weighted or chained samples cannot be counted: their interval must be as narrow instead.
    low, high = result.pf_interval
    low, high = (low, high) if result.beta > 0 else (1 - high, 1 - low)
    counted_low, counted_high = binomial_interval(ENOUGH_FAILURES, 10**9)
    return high * counted_low <= low * counted_high


def _span(result: MethodResult) -> tuple[float, float]:
    """The range of β that the result allows."""
    if result.pf_interval:
        low, high = beta_range(result)
        # Next to a Pf of 1 the interval has lost the digits that β keeps.
        return (low, high) if result.beta is None else (min(low, result.beta), high)
    return (-math.inf, math.inf) if result.beta is None else (result.beta, result.beta)


def _gap(first: MethodResult, second: MethodResult) -> float:
    (low, high), (other_low, other_high) = _span(first), _span(second)
    return max(low - other_high, other_low - high, 0.0)


def _reference(given: Mapping[str, MethodResult]) -> str | None:
    sampled = [name for name, result in given.items() if result.pf_interval and saw_enough(result)]
    if sampled:
        return min(sampled, key=lambda name: _span(given[name])[1] - _span(given[name])[0])
    ranked = [name for name in (*_WITHOUT_SAMPLING, *given) if name in given]
    return next((name for name in ranked if given[name].beta is not None), None)


def _verdict(
    given: Mapping[str, MethodResult], apart: list[str], reference: str, labels: Mapping[str, str]
) -> str:
    if len(given) == 1:
        return f"Only {labels[reference]} gave a result, so nothing checks it."
    if not apart:
        return _agreement(given, reference, labels)
    reference_low = _span(given[reference])[0]
    unsafe = [labels[name] for name in apart if _span(given[name])[0] > reference_low]
    cautious = [labels[name] for name in apart if labels[name] not in unsafe]
    findings = [
        f"{_listed(names)} {'gives' if len(names) == 1 else 'give'} a {side} β than "
        f"{labels[reference]}{risk}"
        for names, side, risk in ((unsafe, "higher", " (the unsafe side)"), (cautious, "lower", ""))
        if names
    ]
    return f"The methods disagree: {', and '.join(findings)}."


def _agreement(given: Mapping[str, MethodResult], reference: str, labels: Mapping[str, str]) -> str:
    """A sampling method stands for its whole interval, so a Δβ may exceed the tolerance."""
    sampled = [labels[name] for name in given if given[name].pf_interval and name != reference]
    each = f"each β (for {_listed(sampled)}, the 95 % interval)" if sampled else "each β"
    target = f"{labels[reference]}'s"
    if given[reference].pf_interval:
        target += " 95 % interval, β {:z.2f} to {:z.2f}".format(*_span(given[reference]))
    return f"The methods agree: {each} comes within {TOLERANCE:g} of {target}."


def _advice(name: str, result: MethodResult, label: str) -> str:
    quoted, surface = f"{label} (β {result.beta:.2f})", "the limit state surface"
    if result.pf_interval:
        if not saw_enough(result):
            return f"Take {quoted} as rough."
        if name == "is":
            return f"Trust {quoted}: it samples {surface} around every design point found."
        return f"Trust {quoted}: it assumes nothing about the shape of {surface}."
    if result.other_design_points:
        return f"Take {quoted} with care: it counts one of several design points."
    if name in ("form", "sorm") and result.warnings:
        return f"Take {quoted} with care: see its warning."
    if name == "form":
        return f"Trust {quoted}: it uses the full distributions, but takes {surface} as flat."
    if name == "sorm":
        return f"Trust {quoted}: it uses the full distributions and the curvature of {surface}."
    moments = "means and standard deviations"
    return f'Take {quoted} as rough: it uses only {moments}. Add "form" or "mc" to check it.'


def _scarcity(label: str, result: MethodResult) -> str:
    assert result.pf_interval is not None
    samples = f"{label}'s {result.evaluations:,} samples"
    if result.failures is None and result.beta is not None:
        return f"{label}'s interval is too wide to estimate Pf: take more samples."
    if result.pf == 0:
        return f"None of {samples} failed, so Pf < {result.pf_interval[1]:.1e} (95 % confidence)."
    if result.failures is None or result.failures == result.evaluations:
        return f"All of {samples} failed."
    if (survivors := result.evaluations - result.failures) < result.failures:
        return f"Only {survivors:,} of {samples} did not fail: too few to estimate β."
    return f"Only {result.failures:,} of {samples} failed: too few to estimate Pf."


def _remedy(
    results: Mapping[str, MethodResult], trusted: MethodResult | None, labels: Mapping[str, str]
) -> list[str]:
    """If plain sampling saw too little: how many samples it would need, and what to add."""
    counted = {name: r for name, r in results.items() if r.failures is not None}
    if not counted or any(map(saw_enough, counted.values())):
        return []
    name, scarce = next(iter(counted.items()))
    beta = (trusted or scarce).beta
    if beta is None:
        need = f"over {_rounded(_FIRM_FAILURES * scarce.evaluations / 3)}"
    elif abs(beta) > _OUT_OF_REACH:
        need = f"over {_rounded(_FIRM_FAILURES / probability_of(_OUT_OF_REACH))}"
    else:
        need = f"about {_rounded(_FIRM_FAILURES / probability_of(abs(beta)))}"
    sentence = f"To estimate Pf within ±20 %, {labels[name]} would need {need} samples"
    untried = [method for method in _FOR_RARE_EVENTS if method not in results]
    if "form" in results and (results["form"].beta is None or trusted is None):
        untried = [method for method in untried if method != "is"]  # it rests on FORM's search
    if not untried or (trusted and trusted.pf_interval and saw_enough(trusted)):
        return [f"{sentence}."]
    return [f'{sentence}; add the method "{untried[0]}", which is made for rare events.']


def _rounded(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}" if count < 1e9 else f"{count:.0e}"


def _form_warning(
    given: Mapping[str, MethodResult], reference: str, apart: list[str], labels: Mapping[str, str]
) -> str | None:
    if reference == "form":
        sampler = next((name for name in apart if given[name].pf_interval), None)
    else:
        sampler = reference if "form" in apart and given[reference].pf_interval else None
    if sampler is None:
        return None
    return (
        f"{labels[sampler]} (Pf {given[sampler].pf:.3g}) contradicts FORM "
        f"(Pf {given['form'].pf:.3g}): the limit state surface is curved, "
        "or has more than one design point"
    )


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
