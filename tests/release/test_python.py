"""A program that was written against a release's Python names keeps working."""

import tomllib

import openturns as ot
import pytest
from release import python_api

import ot_slope


def event_of(operator, threshold):
    function = ot.SymbolicFunction(["a", "b"], ["3*a + 4*b"])
    total = ot.CompositeRandomVector(function, ot.RandomVector(ot.Normal(2)))
    return ot.ThresholdEvent(total, operator, threshold)


def test_the_names_are_still_exported(surface):
    exported = {f"ot_slope.{name}" for name in (*ot_slope.__all__, "__version__")}
    exported |= {f"figures.{name}" for name in ot_slope.figures.__all__}
    promised = {name for name in surface["python"] if name.startswith(("ot_slope.", "figures."))}
    assert not promised - exported


def test_each_name_can_be_used_as_it_was(surface, studies):
    objects, broken = python_api.owners(studies), {}
    for name, old in surface["python"].items():
        # What a call needs is the one thing that may only shrink.
        changes = set(old) ^ (now := python_api.usage_of(name, objects))
        if breaks := {fact for fact in changes if fact.startswith("needs ") == (fact in now)}:
            broken[name] = breaks
    assert not broken


def test_the_fields_keep_their_names(surface, studies):
    fields = ot_slope.load(studies / "fem.toml").fields("shaken")
    assert not set(surface["field_names"]) - set(fields.names)
    for name in surface["field_names"]:
        places = fields.nodes if name.startswith("displacement") else fields.elements
        assert fields.mean(name).shape == fields.sd(name).shape == (len(places),)


def test_each_method_takes_an_event_of_openturns(surface):
    event = event_of(ot.Greater(), 5.0)
    for name in (n.split(".")[0] for n in surface["python"] if n.endswith(".getResult")):
        is_sampler = "takes samples by keyword" in surface["python"][f"ot_slope.{name}"]
        options = {"samples": 4000, "seed": 1} if is_sampler else {}
        algorithm = getattr(ot_slope, name)(event, **options)
        algorithm.run()
        result = algorithm.getResult()
        assert isinstance(result, ot_slope.MethodResult)
        assert algorithm.getEvent().getThreshold() == 5
        assert result.status == result.to_dict()["status"] == "ok"
        assert result.importance == result.to_dict()["importance"]
        assert result.beta == (None if name == "Sobol" else pytest.approx(1, abs=0.2))


def test_an_equality_names_its_special_samples():
    algorithm = ot_slope.MonteCarlo(event_of(ot.Equal(), 5.0), samples=100)
    algorithm.run()
    assert algorithm.getResult().special_samples == {"off the threshold": 100}


def test_a_limit_state_suits_openturns(studies):
    state = ot_slope.load(studies / "lone.toml").limit_states["sliding"]
    assert isinstance(state.function, ot.Function)
    assert list(state.distribution.getDescription()) == ["friction"]
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint(state.distribution.getMean())
    ot.FORM(solver, state.event).run()


def test_a_dict_takes_changes_and_tells_its_progress(studies):
    tables, told = tomllib.loads((studies / "lone.toml").read_text(encoding="utf-8")), []
    study = ot_slope.Study.from_dict(tables, {"friction.sd": 3})
    result = study.run(progress=lambda label, fraction: told.append(fraction))
    assert result.to_dict()["variables"]["friction"]["sd"] == pytest.approx(3)
    assert told and all(0 <= fraction <= 1 for fraction in told)


def test_the_same_exceptions_are_raised(studies):
    with pytest.raises(ot_slope.StudyError):
        ot_slope.load("rigid-block", {"frction": 30})
    with pytest.raises(ot_slope.StudyError):
        ot_slope.Result.load(studies / "absent")
    with pytest.raises(ot_slope.AnalysisError):
        ot_slope.FOSM(ot_slope.load(studies / "failed.toml").limit_states["level"].event).run()
