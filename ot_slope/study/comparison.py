"""The comparison of the methods, and its note. `evidence` has the rules."""

from collections.abc import Mapping

from ot_slope.methods import MethodResult
from ot_slope.methods.result import bound_text, probability_of, probability_text
from ot_slope.study.evidence import (
    TOLERANCE,
    Evidence,
    agreement,
    are_apart,
    evidence_of,
    reference_among,
    saw_enough,
    span,
)
from ot_slope.study.result import Comparison

_FIRM_FAILURES = 100  # they give Pf to about ±20 %
_OUT_OF_REACH = 8.0  # in β: beyond it the number of samples needed is of no interest
_FOR_RARE_EVENTS = ("is", "subset")
_SURFACE = "the limit state surface"
_MERITS = {
    "is": f"it samples {_SURFACE} around every design point found",
    "line": "it samples the way of failing that the gradient points to, and would miss another",
    "cross-entropy": "it samples the one way of failing that it found, and would miss another",
    "directional": "it searches along random directions, and would miss only a narrow region",
    **dict.fromkeys(("kriging", "chaos"), f"it held in its tests near {_SURFACE}"),
    **dict.fromkeys(("ot-form", "ot-sorm"), "it uses the full distributions, from one start"),
    "form": f"it uses the full distributions, but takes {_SURFACE} as flat",
    "sorm": f"it uses the full distributions and the curvature of {_SURFACE}",
}


def compare(
    results: Mapping[str, MethodResult],
    labels: Mapping[str, str],
    caveat: str | None = None,
    beside_whole_slope: bool = False,
    checked: bool = False,
) -> Comparison:
    """`caveat` says why only sampling can be relied on here. A `checked` Pf gets the summary's
    own sampling if it is small, so no method need be added for that."""
    given = {name: result for name, result in results.items() if result.pf is not None}
    name = reference_among(given)
    remarks = [
        _scarcity(labels[n], r) for n, r in given.items() if r.pf_interval and not saw_enough(r)
    ]
    remarks += [] if beside_whole_slope else _remedy(results, name, labels, checked)
    remarks += [
        f"{labels[n]} {'failed' if result.status == 'failed' else 'does not apply'}."
        for n, result in results.items()
        if result.status != "ok"
    ]
    agree = agreement(given, name) if name else None
    confirmed = agree and any(map(saw_enough, given.values()))
    remarks += [f"{caveat}."] if caveat and not confirmed else []
    if name is None:
        return Comparison(
            None, {}, None, " ".join(["No method gave a reliability index to rely on.", *remarks])
        )
    reference = given[name]
    deltas = {
        other: None
        if result.beta is None or reference.beta is None
        else result.beta - reference.beta
        for other, result in given.items()
    }
    advice = _advice(name, reference, labels[name], bool(caveat), beside_whole_slope)
    note = " ".join([_verdict(given, name, agree, labels), advice, *remarks])
    return Comparison(
        name, deltas, agree, note, _form_warning(given.get("form"), reference, labels[name])
    )


def _verdict(
    given: Mapping[str, MethodResult], reference: str, agree: bool | None, labels: Mapping[str, str]
) -> str:
    if len(given) == 1:
        return f"Only {labels[reference]} gave a result, so nothing checks it."
    if agree:
        return _agreement(given, reference, labels)
    if agree is None:
        moments = [labels[name] for name, result in given.items() if not result.pf_interval]
        shared = f": {_listed(moments)} share their error" if len(moments) > 1 else ""
        return f"No method here can confirm another{shared}."
    apart = [name for name, result in given.items() if are_apart(result, given[reference])]
    if not apart:
        return f"The methods disagree among themselves, though none does with {labels[reference]}."
    reference_low = span(given[reference])[0]
    unsafe = [labels[name] for name in apart if span(given[name])[0] > reference_low]
    cautious = [labels[name] for name in apart if labels[name] not in unsafe]
    findings = [
        f"{_listed(names)} {'gives' if len(names) == 1 else 'give'} a {side} β than "
        f"{labels[reference]}{risk}"
        for names, side, risk in ((unsafe, "higher", " (the unsafe side)"), (cautious, "lower", ""))
        if names
    ]
    return f"The methods disagree: {', and '.join(findings)}."


def _agreement(given: Mapping[str, MethodResult], reference: str, labels: Mapping[str, str]) -> str:
    """A sampling method stands for its whole interval, so a Δβ may exceed the tolerance. A bound
    agrees with any β beyond it, and so confirms none."""
    with_beta = [name for name, result in given.items() if result.beta is not None]
    bounded = [f"{labels[name]}'s" for name in given if name not in with_beta]
    allowed = f"{_listed(bounded)} bound allows it, but cannot confirm it." if bounded else ""
    if len(with_beta) == 1:
        return f"Only {labels[with_beta[0]]} gave a β. {allowed}"
    sampled = [labels[name] for name in with_beta if given[name].pf_interval and name != reference]
    each = f"each β (for {_listed(sampled)}, the 95 % interval)" if sampled else "each β"
    target = f"{labels[reference]}'s"
    if given[reference].pf_interval:
        target += " 95 % interval, β {:z.2f} to {:z.2f}".format(*span(given[reference]))
    who = _listed([labels[name] for name in with_beta]) if bounded else "The methods"
    return f"{who} agree: {each} comes within {TOLERANCE:g} of {target}. {allowed}".strip()


def _advice(name: str, result: MethodResult, label: str, switches: bool, one_surface: bool) -> str:
    """It says "trust" only of sampling that saw enough, and never of one surface among many."""
    if one_surface:
        return f"{label} is the best of them, but the figure to quote is the whole slope's."
    if result.beta is None:
        return f"Rely only on {label}'s bound."
    quoted, evidence = f"{label} (β {result.beta:z.2f})", evidence_of(name, result)
    merit = _MERITS.get(name, f"it assumes nothing about the shape of {_SURFACE}")
    if evidence is Evidence.MOMENTS:
        return f"Take {quoted} as rough: it uses only means and standard deviations."
    if result.pf_interval and not saw_enough(result):
        return f"Take {quoted} as rough."
    if result.other_design_points:
        return f"Take {quoted} with care: it counts one of several design points."
    if evidence is Evidence.DESIGN_POINT and (result.warnings or switches):
        return f"Take {quoted} with care: see its warning."
    lead = f"Trust {quoted}" if result.pf_interval else f"{quoted} is the best of them"
    return f"{lead}: {merit}."


def _scarcity(label: str, result: MethodResult) -> str:
    assert result.pf_interval is not None
    samples = f"{label}'s {result.evaluations:,} samples"
    if result.failures is None and result.beta is not None:
        return f"{label}'s interval is too wide to estimate Pf: take more samples."
    if result.pf == 0:
        bound = bound_text(result.pf_interval[1])
        return f"None of {samples} failed, so Pf {bound} (95 % confidence)."
    if result.failures is None or result.failures == result.evaluations:
        return f"All of {samples} failed."
    if (survivors := result.evaluations - result.failures) < result.failures:
        return f"Only {survivors:,} of {samples} did not fail: too few to estimate β."
    return f"Only {result.failures:,} of {samples} failed: too few to estimate Pf."


def _remedy(
    results: Mapping[str, MethodResult],
    reference: str | None,
    labels: Mapping[str, str],
    checked: bool,
) -> list[str]:
    """If plain sampling saw too little: how many samples it would need. And what to add, which is
    never a method that has run."""
    trusted = results[reference] if reference else None
    if reference and trusted and evidence_of(reference, trusted) is Evidence.MOMENTS:
        untried = [f'"{method}"' for method in ("form", "mc") if method not in results]
        return [f"Add {' or '.join(untried)} to check it."] if untried else []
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
    if "form" in results and (results["form"].beta is None or are_apart(results["form"], scarce)):
        untried = [method for method in untried if method != "is"]  # it rests on FORM's search
    if checked or not untried or (trusted and trusted.pf_interval and saw_enough(trusted)):
        return [f"{sentence}."]
    return [f'{sentence}; add the method "{untried[0]}", which is made for rare events.']


def _rounded(count: float) -> str:
    return f"{float(f'{count:.2g}'):,.0f}" if count < 1e9 else f"{count:.0e}"


def _form_warning(form: MethodResult | None, reference: MethodResult, label: str) -> str | None:
    if not (form and form.pf is not None and reference.pf_interval and are_apart(form, reference)):
        return None
    pf = probability_text(reference.pf) if reference.pf else bound_text(reference.pf_interval[1])
    return (
        f"{label} (Pf {pf}) contradicts FORM (Pf {probability_text(form.pf)}): the limit state "
        "surface is curved, or has more than one design point"
    )


def _listed(names: list[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
