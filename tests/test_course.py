"""Every lesson runs, each number in its text is its code's, and its page is up to date."""

import re
import runpy
from decimal import Decimal
from math import cos, exp, hypot, log, radians, sin, sqrt, tan
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.stats import norm
from support.pages import words
from support.runs import DRAWN, result_of

import ot_slope

COURSE = Path(__file__).parents[1] / "docs" / "course"
PAGES = runpy.run_path(str(COURSE / "pages.py"))
LESSONS = PAGES["LESSONS"]
NUMBER = r"([−+]?\d+(?:,\d{3})*(?:\.\d+)?(?:e-\d+)?(?: %)?)"
# Digits that are no quantity: a lesson's number, a link's target, a year of publication.
LABELS = r"Lesson \d+\.|\]\([^)]*\)|\(\d{4}\)"


def text_of(script):
    """The Markdown cells, on one line."""
    cells = re.findall(r"^# %% \[markdown\]\n((?:#.*\n)+)", script.read_text("utf-8"), flags=re.M)
    return " ".join(re.sub(r"^#", "", "".join(cells), flags=re.M).split())


def rounds_to(value, numeral):
    written = Decimal(numeral.replace("−", "-").replace(",", "").removesuffix(" %"))
    scaled = 100 * value if numeral.endswith("%") else value
    half_a_digit = 0.5 * 10.0 ** written.as_tuple().exponent
    return abs(scaled - float(written)) <= half_a_digit * (1 + 1e-9)


def misquotes(text, quotes):
    """What is wrong with a text, given phrases with a # for each number, and their values.

    A number must be its value rounded to the digits written, and none may lie outside a phrase.
    """
    text = re.sub(LABELS, "", text)
    faults, checked = [], set()
    for phrase, values in quotes.items():
        matches = list(re.finditer(NUMBER.join(map(re.escape, phrase.split("#"))), text))
        if not matches:
            faults.append(f"not in the text: {phrase}")
        for match in matches:
            checked.update(range(*match.span()))
            pairs = zip(np.atleast_1d(values), match.groups(), strict=True)
            if not all(rounds_to(value, numeral) for value, numeral in pairs):
                faults.append(f"{match[0]}: computed {values}")
    unchecked = [match for match in re.finditer(NUMBER, text) if match.start() not in checked]
    return faults + [f"unchecked: {text[max(m.start() - 20, 0) : m.end()]}" for m in unchecked]


class Lesson:
    """A lesson after its run: its variables as attributes, and its studies' results as `runs`."""

    def __init__(self, script, variables, runs):
        vars(self).update(variables)
        self.text, self.runs = text_of(script), runs

    def quotes(self, quotes):
        faults = misquotes(self.text, quotes)
        assert not faults, "\n".join(faults)


@pytest.fixture
def lesson(request, monkeypatch, tmp_path):
    """Runs the script that the test is named after."""
    script = COURSE / f"{request.node.name.removeprefix('test_')}.py"
    runs = []
    run, text = ot_slope.Study.run, script.read_text("utf-8")
    shared = {ot_slope.load(name).title: name for name in DRAWN if name in text}

    def run_and_keep(study):
        name = None if study._changes else shared.get(study.title)
        result = result_of(name) if name else run(study)
        assert result.ok
        runs.append(result.to_dict())
        return result

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ot_slope.Study, "run", run_and_keep)
    state = ot.RandomGenerator.GetState()
    page, variables, (figure,) = PAGES["run"](script)
    ot.RandomGenerator.SetState(state)
    figure.canvas.draw()
    assert any(ax.has_data() for ax in figure.findobj(plt.Axes)) and not list(tmp_path.iterdir())
    saved = script.with_suffix(".md").read_text("utf-8")
    assert words(saved) == words(page), f"stale: python docs/course/pages.py {script}"
    return Lesson(script, variables, runs)


def method(run, name, state="sliding"):
    return run["limit_states"][state]["methods"][name]


def moment(run, key, *names):
    """The `mean`, `sd` or `cov` of some variables, as a study took them."""
    variables = [run["variables"][name] for name in names]
    return [v["sd"] / v["mean"] if key == "cov" else v[key] for v in variables]


# The block by hand, with no ot-slope in it.
WEIGHT, DIP, LENGTH = 460, 46.8, 10.96
STRENGTHS = ("cohesion", "friction")


def block_forces(cohesion, friction, force=0, plunge=0):
    dip, angle = radians(DIP), radians(DIP + plunge)
    normal = WEIGHT * cos(dip) + force * sin(angle)
    resistance = cohesion * LENGTH + normal * tan(radians(friction))
    return resistance, WEIGHT * sin(dip) - force * cos(angle)


def cohesion_needed(friction, *bolt):
    resistance, load = block_forces(0, friction, *bolt)
    return (load - resistance) / LENGTH


def block_pf(sd_c, sd_phi, *bolt):
    def density(u):
        return norm.pdf(u) * norm.cdf(cohesion_needed(39 + sd_phi * u, *bolt), 10, sd_c)

    return quad(density, -8, 8, epsabs=0, epsrel=1e-6)[0]


def block_beta(sd_c, sd_phi, *bolt, mean=39, rho=0):
    def distance(u):
        v = (cohesion_needed(mean + sd_phi * u, *bolt) - 10) / sd_c
        return hypot(u, (v - rho * u) / sqrt(1 - rho**2))

    return minimize_scalar(distance, bounds=(-6, 0), method="bounded").fun


def within_sampling_error(pf, exact, samples):
    return abs(pf - exact) < 3 * sqrt(exact * (1 - exact) / samples)


def test_1_probability(lesson):
    first, bolted_run = lesson.runs
    tight, scattered, bolted = lesson.tight, lesson.scattered, lesson.bolted
    force, sliding = lesson.changes["anchor.force"], first["limit_states"]["sliding"]
    lesson.quotes(
        {
            "weighing # kN/m rests on a joint that dips at #°": (WEIGHT, DIP),
            "of # kPa and a mean friction angle of #°": moment(first, "mean", *STRENGTHS),
            "S is then #": tight["factor_of_safety"],
            "the sd is # kPa and #°": moment(first, "sd", *STRENGTHS),
            "it is # kPa and #°": moment(first["cases"]["scattered"], "sd", *STRENGTHS),
            "does so # times": tight["evaluations"],
            "probability of #, the second of #": (tight["pf"], scattered["pf"]),
            "β = # and #": (tight["beta"], scattered["beta"]),
            "| β | # | # | # | # | # |": range(5),
            "| Pf | # | # | # | # | # |": norm.sf(range(5)),
            "force of # kN/m": force,
            "safety is #, yet its Pf is #": (bolted["factor_of_safety"], bolted["pf"]),
        }
    )
    assert (sliding["resistance"], sliding["load"]) == approx(block_forces(10, 39))
    assert bolted_run["variables"] == first["cases"]["scattered"]["variables"]
    for row, inputs in [(tight, (0.5, 2)), (scattered, (2, 6)), (bolted, (2, 6, force))]:
        assert within_sampling_error(row["pf"], block_pf(*inputs), row["evaluations"])
    assert bolted["pf"] > tight["pf"]


def test_2_fosm(lesson):
    block, wall, *halved = lesson.runs
    fosm, shares = method(block, "fosm"), lesson.wall["importance"]
    names = list(lesson.halved)
    covs = moment(wall, "cov", *names)
    lesson.quotes(
        {
            "g < #": 0,
            "by # kN/m and friction by #": (lesson.by_cohesion, lesson.by_friction),
            "make only #": lesson.sd,
            "margin is # kN/m, so β = #": (lesson.margin, fosm["beta"]),
            "Friction's is #": fosm["importance"]["friction"],
            "In bending, β is #": lesson.wall["beta"],
            "holds # of the variance, the steel's yield stress #": [shares[n] for n in names],
            "largest four inputs #": sum(sorted(shares.values())[-4:]),
            "`ka`, from #, or that of the yield stress, from #": covs,
            "β/√(# − ¾Q)": 1,
            "raises β to #": lesson.halved["ka"],
            "steel better, to #": lesson.halved["wall.yield_stress"],
        }
    )
    assert fosm["beta"] == approx(lesson.margin / lesson.sd)
    assert fosm["importance"]["friction"] == approx((lesson.by_friction / lesson.sd) ** 2)
    for name, cov, run in zip(names, covs, halved, strict=True):
        assert moment(run, "cov", name) == approx([cov / 2])
        assert lesson.halved[name] == approx(lesson.wall["beta"] / sqrt(1 - 0.75 * shares[name]))


def test_3_form(lesson):
    fosm, form = ([method(r, name, "pullout") for r in lesson.runs] for name in ("fosm", "form"))
    r, s = moment(lesson.runs[0], "mean", "capacity", "load")
    cov_r, cov_s = moment(lesson.runs[0], "cov", "capacity", "load")
    pfs = [row["pf"] for row in fosm]
    lesson.quotes(
        {
            "holds # kN on average, with a COV of #": (r, cov_r),
            "averages # kN, with a COV of #": (s, cov_s),
            "R/S − #": 1,
            "β = #, # and #": [row["beta"] for row in fosm[:3]],
            "runs from # to #": (min(pfs), max(pfs)),
            "gives # every time": form[0]["beta"],
            "meet at # kN": form[0]["design_point"]["load"],
            "FORM now gives #": form[3]["beta"],
        }
    )
    normal, cov = (r - s) / hypot(r * cov_r, s * cov_s), hypot(cov_r, cov_s)
    var_r, var_s = log(1 + cov_r**2), log(1 + cov_s**2)
    lognormal = (log(r / s) - (var_r - var_s) / 2) / sqrt(var_r + var_s)
    assert [row["beta"] for row in fosm] == approx(
        2 * [normal, (1 - s / r) / cov, log(r / s) / cov]
    )
    assert [row["beta"] for row in form] == approx(3 * [normal] + 3 * [lognormal], abs=1e-4)


def test_4_point_estimates(lesson):
    four, sixteen, curve = lesson.four, lesson.sixteen, lesson.curve
    margins = [np.subtract(*block_forces(c, phi)) for c in (9.5, 10.5) for phi in (37, 41)]
    friction = lesson.runs[0]["variables"]["friction"]
    mean, sd = friction["mean"], friction["sd"]
    lesson.quotes(
        {
            "mean of # kN/m and an sd of #": (np.mean(margins), np.std(margins)),
            "so β = #": lesson.pem["beta"],
            "by #°, so its mean of #° is uncertain by #°": (sd, mean, sd / 2),
            "mean at #° and at #°": (mean - sd / 2, mean + sd / 2),
            "on trust, Pf is #": four["pf"],
            "give # and #, which average #": (curve[38] / 100, curve[40] / 100, four["pf_mean"]),
            "with a COV of #": four["pf_cov"],
            "would # tests": 16,
            "falls to # and its COV to #": (sixteen["pf_mean"], sixteen["pf_cov"]),
            "below #": sixteen["pf"],
        }
    )
    assert lesson.margins == approx(margins)
    assert lesson.pem["beta"] == approx(np.mean(margins) / np.std(margins))
    for row, tests in [(four, 4), (sixteen, 16)]:
        pfs = [norm.sf(block_beta(0.5, sd, mean=mean + s * sd / sqrt(tests))) for s in (-1, 1)]
        assert row["pf_mean"] == approx(np.mean(pfs), rel=1e-3)
        assert row["pf_cov"] == approx(np.std(pfs) / np.mean(pfs), rel=1e-3)


def test_5_samples(lesson):
    polls, blind, aimed = [method(r, "mc") for r in lesson.runs[:3]], lesson.blind, lesson.aimed
    bolt = lesson.bolt["anchor.force"], lesson.bolt["anchor.plunge"]
    exact, bolted = block_pf(0.5, 2), block_pf(0.5, 2, *bolt)
    table = [(poll["evaluations"], poll["failures"], *poll["pf_interval"]) for poll in polls]
    lesson.quotes(
        {
            "at least # of runs": 0.95,
            " ".join(3 * ["| # | # | # to # |"]): np.ravel(table),
            "exact Pf is #": exact,
            "±#/√k": norm.ppf(0.975),
            "So # failures give ±#, and to see them takes #/Pf": (100, 1.96 / sqrt(100), 100),
            "that is about #": round(100 / exact, -2),
            "β = # it is about #": (3, round(100 / norm.sf(3), -3)),
            "with # kN/m, plunging at #°, and take # samples": (*bolt, blind["evaluations"]),
            "under #/N, here #": (-log(0.05), blind["pf_high"]),
            "With # samples it finds a Pf of #": (aimed["evaluations"], aimed["pf"]),
            "to within #": aimed["pf_high"] / aimed["pf"] - 1,
            "need # billion": 100 / bolted / 1e9,
        }
    )
    assert all(low < exact < high for *_, low, high in table)
    assert blind["pf"] == 0 and aimed["pf_low"] < bolted < aimed["pf_high"]


def test_6_correlation(lesson):
    block, uniform, patchy, bedded = lesson.block, lesson.uniform, lesson.patchy, lesson.bedded
    negative, _, positive = block
    cho = lesson.runs[4]
    safety = cho["limit_states"]["critical"]["factor_of_safety"]
    samples = method(cho, "mc", "critical")["evaluations"]
    (cov,) = moment(cho, "cov", "clay.cohesion")
    # The manual gives a cell as a sixteenth of the scale of fluctuation.
    cells = [run["details"]["fields"]["clay.cohesion"]["cell_size"] for run in lesson.runs[4:]]
    scales = 16 * np.array(cells)
    lesson.quotes(
        {
            "near # they": 1,
            "near # one": -1,
            "ρ = #, one strength": negative,
            "and Pf falls from # to #": (block[0], block[negative]),
            "ρ = # they give way together, and it rises to #": (positive, block[positive]),
            "factor of safety of #": safety,
            "COV of #, and θ is # m across and # m down": (cov, *scales[0]),
            "strength, Pf falls from # to #": (uniform["critical.fixed"], patchy["critical.fixed"]),
            "climbs back to #": patchy["critical"],
            "from # samples": samples,
            "θ only # m down": scales[1, 1],
            "slope's Pf is #": bedded["critical"],
            "one circle, at #": bedded["critical.fixed"],
        }
    )
    assert block == approx({r: norm.sf(block_beta(0.5, 2, rho=r)) for r in block}, rel=1e-3)
    # With one strength throughout and no friction, the factor of safety is lognormal as well.
    spread = sqrt(log(1 + cov**2))
    exact = norm.sf(log(safety * exp(-(spread**2) / 2)) / spread)
    assert all(within_sampling_error(pf, exact, samples) for pf in uniform.values())
    assert bedded["critical"] < patchy["critical"]
    shares = [pf["critical.fixed"] / pf["critical"] for pf in (bedded, patchy)]
    assert shares[0] < shares[1]


def test_7_bolt_force(lesson):
    design, mapped, bolts = lesson.design, lesson.mapped, lesson.bolts
    first, _, second = lesson.runs
    sliding, point = design["limit_states"]["sliding"], design["design_point"]
    plunge = 10
    lesson.quotes(
        {
            "asks for β = #": design["target_beta"],
            "by # kPa and #°": moment(first, "sd", *STRENGTHS),
            "plunge of #°": plunge,
            "give # kN/m": design["value"],
            "confirms β = #": sliding["methods"]["is"]["beta"],
            "comes out at #": sliding["factor_of_safety"],
            "angle of #° and a cohesion of # kPa": (point["friction"], point["cohesion"]),
            "Eurocode # applies": 7,
            "These are # and #": [design["partial_factors"][name] for name in STRENGTHS[::-1]],
            "asks for # of the block's weight": bolts["force_ratio"],
            "only β = #": bolts["beta_with_force"],
            "needs # times": bolts["direct_force_ratio"],
            "sd of only #°": moment(second, "sd", "friction"),
            "Now # kN/m": mapped["value"],
            "saving of #": 1 - mapped["value"] / design["value"],
            "safety of # gives": mapped["limit_states"]["sliding"]["factor_of_safety"],
        }
    )
    assert block_beta(2, 6, design["value"], plunge) == approx(3, abs=1e-3)
    assert block_beta(2, 3, mapped["value"], plunge) == approx(3, abs=1e-3)
    resistance, load = block_forces(point["cohesion"], point["friction"], design["value"], plunge)
    assert resistance == approx(load, rel=1e-4)


def test_8_your_own_model(lesson):
    sand, with_drain = lesson.runs
    mc, drained, estimate = method(sand, "mc", "g"), lesson.drained, lesson.estimate
    depth, dip = 2, 25
    wettest = lesson.variables["wet"]["max"]
    limit = 2 * with_drain["cases"]["drained"]["variables"]["wet"]["mean"]
    pf, sd = estimate.getProbabilityEstimate(), estimate.getStandardDeviation()
    lesson.quotes(
        {
            "sand, # m deep on rock that dips at #°": (depth, dip),
            "between zero and #": wettest,
            "mean values is #": sand["limit_states"]["g"]["factor_of_safety"],
            "a Pf of #. FORM gives #": (mc["pf"], method(sand, "form", "g")["pf"]),
            "From # directions it finds #": (estimate.getOuterSampling(), pf),
            "sd of # points": 100 * sd,
            "exact Pf is #": block_pf(0.5, 2),
            "`wet` under #": limit,
            "falls to #. That rests on # failures": (drained["pf"], drained["failures"]),
        }
    )

    def pf_given(wet):
        needed = np.arctan(tan(radians(dip)) / (1 - 9.81 * wet / 19))
        return norm.cdf(np.degrees(needed), 35, 2)

    assert sand["limit_states"]["g"]["load"] == approx(19 * depth * sin(radians(2 * dip)) / 2)
    for row, top in [(mc, wettest), (drained, limit)]:
        assert within_sampling_error(row["pf"], quad(pf_given, 0, top)[0] / top, row["evaluations"])
    assert any("contradicts FORM" in warning for warning in sand["warnings"])
    assert abs(pf - block_pf(0.5, 2)) < 3 * sd


def test_9_whole_slope(lesson):
    circle, whole, state = lesson.circle, lesson.whole, lesson.state
    shares = [found["importance"]["clay.cohesion"] for found in (circle, whole)]
    lesson.quotes(
        {
            "safety of # and a β of #": (state["factor_of_safety"], circle["beta"]),
            "safety of #, takes": whole["mechanisms"][0]["factor_of_safety"],
            "β of # and a Pf of #": (whole["beta"], whole["pf"]),
            "target of #": lesson.result.summary["target_beta"],
            "is # on the critical circle, and # for": shares,
            "down from #": moment(lesson.runs[0], "cov", "clay.cohesion"),
            "To #.": lesson.needed,
        }
    )
    # By an independent script, the deep circle fails at 26.8 kPa, of a mean of 55.
    spread = sqrt(log(1 + lesson.needed**2))
    assert log(55 / 26.8) / spread - spread / 2 == approx(3, abs=0.06)


def test_10_from_openturns(lesson):
    found = lesson.found
    lesson.quotes(
        {
            "FORM gives β = #": lesson.beta,
            "friction # of the variance": lesson.share,
            "angle of #°": lesson.friction,
            "stops at β = #": found["ot-form"]["beta"],
            "it finds #": found["form"]["beta"],
            "and gives #": found["mc"]["beta"],
            "within # of Monte Carlo's β in under # calls": (0.1, 200),
        }
    )
    assert found["kriging"]["beta"] == approx(found["mc"]["beta"], abs=0.1)
    assert found["kriging"]["evaluations"] < 200
    assert np.subtract(*block_forces(10, lesson.friction)) == approx(0, abs=0.01)
    assert found["form"]["beta"] == approx(sqrt(7.5 + 0.5**2), abs=1e-3)


def test_11_slip(lesson):
    design = lesson.data["design"]
    lesson.quotes(
        {
            "from # to # kPa": (lesson.before["mean"], lesson.after["mean"]),
            "β of #.": lesson.result.beta,
            "run of # for": design["value"],
            "target of #": design["target_beta"],
            "with a run of #": lesson.ignoring,
        }
    )


def test_12_flood(lesson):
    lesson.quotes(
        {
            "flood of # m": 4.8,
            "from # to #.": (lesson.before["pf"], lesson.after["pf"]),
            "river at # m": lesson.winter["set"]["river"],
            "would be #": lesson.ordinary,
        }
    )


def test_13_inclinometer(lesson):
    states, seen = lesson.data["limit_states"], lesson.data["updated"]["observations"]
    lesson.quotes(
        {
            "limit is # mm": 1000 * states["deflection"]["resistance"],
            "reads # mm": 1000 * seen["inclinometer"]["value"],
            "predict # mm": lesson.predicted,
            "about # to #": (lesson.before, lesson.result.pf),
        }
    )
    assert lesson.data["summary"]["pf_sum"] - lesson.result.pf < 1e-6


@pytest.mark.parametrize("script", LESSONS, ids=lambda script: script.stem)
def test_a_lesson_is_tested_listed_linked_and_uses_public_names(script):
    text, source = text_of(script), script.read_text("utf-8")
    title, question = re.match(r"# Lesson (.+?) \*\*(.+?)\*\*", text).groups()
    assert f"test_{script.stem}" in globals()
    assert f"[{title}]({script.stem}.md) | {question} |" in (COURSE / "index.md").read_text("utf-8")
    assert re.search("## Exercise .+ ## Answer .+ ## Try it .+ot-slope explore", text)
    assert set(re.findall(r"\bot_slope\.(\w+)", source)) <= set(ot_slope.__all__)


@pytest.mark.parametrize(
    ("text", "pf", "faults"),
    [
        ("Pf is 5.5 %.", 0.0546, 0),
        ("Pf is 5.4 %.", 0.0546, 1),
        ("Pf is 5.5 %.", 0.0556, 1),
        ("Pf is 5.5 %, and β is 1.6.", 0.0546, 1),
        ("Pf is small.", 0.0546, 1),
    ],
)
def test_a_changed_added_or_dropped_number_is_noticed(text, pf, faults):
    assert len(misquotes(text, {"Pf is #": pf})) == faults
