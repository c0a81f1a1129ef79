from pytest import approx
from scipy import special

from ot_slope import MethodResult
from ot_slope.methods.estimates import binomial_interval
from ot_slope.study.comparison import compare

LABELS = {"fosm": "FOSM", "pem": "PEM", "mc": "Monte Carlo", "form": "FORM", "lhs": "LHS"}
FAILED = MethodResult("failed", "no answer")


def index(beta, **more):
    return MethodResult(beta=beta, pf=special.ndtr(-beta), **more)


def sampled(failures, samples):
    return MethodResult(
        beta=-special.ndtri(failures / samples) if 0 < failures < samples else None,
        pf=failures / samples,
        pf_interval=binomial_interval(failures, samples),
        failures=failures,
        evaluations=samples,
    )


def compared(**results):
    return compare(results, LABELS)


def test_sampling_with_enough_failures_is_the_reference():
    comparison = compared(fosm=index(1.95), mc=sampled(22_750, 10**6), form=index(2.05))
    assert (comparison.reference, comparison.agree, comparison.warning) == ("mc", True, None)
    assert comparison.delta_beta == approx({"fosm": -0.05, "mc": 0, "form": 0.05}, abs=1e-4)
    assert "Trust Monte Carlo (β 2.00)" in comparison.note


def test_the_most_precise_sampler_is_the_reference():
    assert compared(mc=sampled(23, 1000), lhs=sampled(2275, 10**5)).reference == "lhs"


def test_a_disagreement_names_the_unsafe_side():
    comparison = compared(fosm=index(1.7), mc=sampled(22_750, 10**6), form=index(2.3))
    assert comparison.agree is False
    assert "FORM puts β higher (the unsafe side), and FOSM puts β lower" in comparison.note
    assert "contradicts FORM" in comparison.warning


def test_sampling_error_is_allowed_for():
    assert compared(mc=sampled(23, 1000), form=index(2.2)).agree is True
    assert compared(mc=sampled(22_750, 10**6), form=index(2.2)).agree is False


def test_too_few_failures_or_survivors_leave_form_as_the_reference():
    assert compared(fosm=index(3.9), mc=sampled(3, 10**5), form=index(4)).reference == "form"
    assert compared(mc=sampled(10**5 - 3, 10**5), form=index(-4)).reference == "form"


def test_no_failure_gives_a_bound_in_the_note():
    comparison = compared(mc=sampled(0, 10_000), form=index(5))
    assert comparison.delta_beta == {"mc": None, "form": 0}
    assert comparison.agree is True and "Pf < 3.0e-04" in comparison.note


def test_a_few_failures_or_none_can_still_refute_form():
    for failures, beta in ((5, 6), (0, 2)):
        comparison = compared(mc=sampled(failures, 10**5), form=index(beta))
        assert comparison.agree is False and "trust neither" in comparison.note
        assert "contradicts FORM" in comparison.warning


def test_form_with_a_doubt_of_its_own_is_not_simply_trusted():
    for doubt in ({"other_design_points": [{"beta": 3.1}]}, {"warnings": ("a corner",)}):
        assert "with care" in compared(fosm=index(3), form=index(3, **doubt)).note
    assert "Trust FORM" in compared(fosm=index(3), form=index(3)).note


def test_moment_methods_alone_are_rough():
    comparison = compared(fosm=index(2), pem=index(2.05), form=FAILED)
    assert comparison.reference == "pem"
    assert "rough" in comparison.note and comparison.note.endswith("FORM failed.")


def test_one_figure_is_no_agreement():
    comparison = compared(fosm=MethodResult("skipped", "no size"), form=index(2))
    assert comparison.agree is None and "nothing checks it" in comparison.note


def test_no_index_means_no_reference():
    comparison = compared(mc=sampled(0, 1000), form=FAILED)
    assert (comparison.reference, comparison.agree) == (None, None)
    assert "no failure in 1,000 samples" in comparison.note
