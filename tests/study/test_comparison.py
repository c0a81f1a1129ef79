import numpy as np
from pytest import approx
from scipy import special

from ot_slope import MethodResult
from ot_slope.methods.sampling.estimates import binomial_interval
from ot_slope.study.comparison import compare

LABELS = {"fosm": "FOSM", "pem": "PEM", "mc": "Monte Carlo", "form": "FORM", "lhs": "LHS"}
LABELS |= {"is": "IS", "subset": "Subset", "sobol": "Sobol'", "sorm": "SORM"}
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
    higher = "FORM gives a higher β than Monte Carlo (the unsafe side)"
    assert f"{higher}, and FOSM gives a lower β than Monte Carlo." in comparison.note
    assert "contradicts FORM" in comparison.warning


def test_sampling_error_is_allowed_for():
    assert compared(mc=sampled(23, 1000), form=index(2.2)).agree is True
    assert compared(mc=sampled(22_750, 10**6), form=index(2.2)).agree is False


def test_an_agreement_states_the_tolerance_that_was_applied():
    wide = compared(mc=sampled(23, 1000), form=index(2.2))
    assert wide.delta_beta["form"] > 0.2
    assert "each β comes within 0.1 of Monte Carlo's 95 % interval, β 1.82 to 2.18." in wide.note
    assert "each β comes within 0.1 of FORM's." in compared(fosm=index(2), form=index(2)).note
    few = compared(mc=sampled(2, 10_000), form=index(3.6)).note
    assert "each β (for Monte Carlo, the 95 % interval) comes within 0.1 of FORM's." in few


def test_the_note_says_whether_failures_or_survivors_were_too_few():
    few = compared(mc=sampled(1, 10**5), form=index(4)).note
    assert "Only 1 of Monte Carlo's 100,000 samples failed: too few to estimate Pf." in few
    many = compared(mc=sampled(10**5 - 3, 10**5), form=index(-4)).note
    assert "Only 3 of Monte Carlo's 100,000 samples did not fail" in many


def test_too_few_failures_or_survivors_leave_form_as_the_reference():
    assert compared(fosm=index(3.9), mc=sampled(3, 10**5), form=index(4)).reference == "form"
    assert compared(mc=sampled(10**5 - 3, 10**5), form=index(-4)).reference == "form"


def test_no_failure_gives_a_bound_in_the_note():
    comparison = compared(mc=sampled(0, 10_000), form=index(5))
    assert comparison.delta_beta == {"mc": None, "form": 0}
    assert comparison.agree is True and "Pf < 3.00e-04" in comparison.note


def test_a_few_failures_or_none_can_still_refute_form():
    for failures, beta in ((5, 6), (0, 2)):
        comparison = compared(mc=sampled(failures, 10**5), form=index(beta))
        assert (comparison.agree, comparison.reference) == (False, "mc")
        assert "contradicts FORM" in comparison.warning


def test_form_with_a_doubt_of_its_own_is_not_simply_trusted():
    for doubt in ({"other_design_points": [{"beta": 3.1}]}, {"warnings": ("a corner",)}):
        assert "with care" in compared(fosm=index(3), form=index(3, **doubt)).note
    assert "FORM (β 3.00) is the best of them" in compared(fosm=index(3), form=index(3)).note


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
    assert "None of Monte Carlo's 1,000 samples failed" in comparison.note


def weighted(pf, factor):
    return MethodResult(beta=-special.ndtri(pf), pf=pf, pf_interval=(pf / factor, pf * factor))


def test_too_few_failures_bring_a_count_and_a_method_to_add():
    note = compared(mc=sampled(0, 10**5), form=index(-special.ndtri(1e-6))).note
    assert 'would need about 100,000,000 samples; add the method "is"' in note
    note = compared(mc=sampled(0, 3000), form=FAILED).note
    assert 'would need over 100,000 samples; add the method "subset"' in note
    assert "would need" not in compared(mc=sampled(2275, 10**5), form=index(2)).note


def test_the_narrowest_rare_event_method_is_the_reference():
    rare = {"is": weighted(1e-6, 1.05), "subset": weighted(1.1e-6, 1.3)}
    comparison = compared(mc=sampled(0, 10**5), form=index(4.75), **rare)
    assert (comparison.reference, comparison.agree) == ("is", True)
    assert "would need" in comparison.note and "add the method" not in comparison.note


def test_a_wide_interval_leaves_form_as_the_reference():
    comparison = compared(sorm=index(4.8), form=index(4.75), subset=weighted(1e-6, 3))
    assert comparison.reference == "form" and "too wide" in comparison.note


def test_counted_samples_overrule_weighted_ones():
    comparison = compared(mc=sampled(100, 10**5), **{"is": weighted(1e-6, 1.01)})
    assert (comparison.agree, comparison.reference) == (False, "mc")


def test_a_method_with_no_pf_takes_no_part():
    comparison = compared(sobol=MethodResult(first_order={"x": 1.0}), form=index(2))
    assert (comparison.agree, comparison.delta_beta) == (None, {"form": 0})
    assert "Sobol" not in comparison.note


def test_moments_do_not_agree_without_a_witness():
    moments = {"fosm": index(4), "pem": index(4.02)}
    for comparison in (compared(**moments), compared(**moments, mc=sampled(0, 20_000))):
        assert comparison.agree is None and "FOSM and PEM share their error" in comparison.note


def test_a_bound_or_a_wide_interval_overrules_moments():
    for name, result in (("mc", sampled(0, 10**5)), ("subset", weighted(2e-7, 3))):
        comparison = compared(pem=index(2.8), **{name: result})
        assert (comparison.reference, comparison.agree) == (name, False)
        assert "PEM gives a lower β" in comparison.note and "unsafe" not in comparison.note


def random_results(rng):
    """Some methods, each right or wrong by chance, or without a result."""
    truth, results = rng.uniform(-1, 6), {}
    for name in rng.choice([name for name in LABELS if name != "sobol"], rng.integers(2, 7), False):
        beta = truth + rng.choice([0.02, 0.8]) * rng.standard_normal()
        pf, samples = special.ndtr(-beta), 10 ** rng.integers(2, 7)
        if rng.random() < 0.12:
            results[name] = FAILED
        elif name in ("mc", "lhs"):
            results[name] = sampled(rng.binomial(samples, pf), samples)
        elif name in ("is", "subset"):
            results[name] = weighted(min(pf, 0.2), rng.uniform(1.02, 4))
        else:
            results[name] = index(beta, warnings=("a corner",) * (rng.random() < 0.2))
    return results


def rules_out(sampler, other):
    if not sampler.pf_interval:
        return False
    high, low = -special.ndtri(sampler.pf_interval)
    other_high, other_low = -special.ndtri(other.pf_interval or (other.pf, other.pf))
    return other_low > high + 0.1 or other_high < low - 0.1


def test_the_rules_hold_over_random_sets_of_results():
    rng, caveat = np.random.default_rng(0), "FOSM, PEM and FORM are unreliable here"
    for _ in range(2000):
        results = random_results(rng)
        given = {name: result for name, result in results.items() if result.pf is not None}
        found = compare(results, LABELS, caveat if rng.random() < 0.3 else None)
        backwards = compare(dict(reversed(results.items())), LABELS)
        assert found.agree == backwards.agree
        assert not [name for name in results if f'"{name}"' in found.note]
        if found.reference is None:
            assert found.agree is None or any(
                rules_out(a, b) for a in given.values() for b in given.values()
            )
            assert all(result.beta is None for result in given.values())
            continue
        reference, counted = given[found.reference], [given[n] for n in ("mc", "lhs") if n in given]
        assert reference.beta == given[backwards.reference].beta
        if len(counted) == 1:
            assert not rules_out(counted[0], reference)
        if found.reference in ("fosm", "pem"):
            assert set(given) <= {"fosm", "pem"}
        if any(rules_out(a, b) for a in given.values() for b in given.values()):
            assert found.agree is False
        if set(given) <= {"fosm", "pem"}:
            assert found.agree is None
        bounded = any(result.beta is None for result in given.values())
        assert ("The methods agree" in found.note) == (found.agree is True and not bounded)
        trusted = [name for name in results if f"Trust {LABELS[name]} (" in found.note]
        assert trusted in ([], [found.reference]) and all(given[n].pf_interval for n in trusted)


def test_a_bound_is_not_said_to_agree():
    note = compared(fosm=index(6.02), mc=sampled(0, 10**5), form=index(6)).note
    assert note.startswith("FOSM and FORM agree") and "Monte Carlo's bound allows it, but" in note
    assert compared(mc=sampled(0, 10**5), form=index(6)).note.startswith("Only FORM gave a β.")
