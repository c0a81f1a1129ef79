"""The numbers behind the figures, worked out once so that a saved result can be drawn again.

Each field is a key of figures.json, by the rules of `serialization`.
"""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.measured import FromFile
from ot_slope.methods.sampling.estimates import binomial_interval
from ot_slope.models import Assumptions
from ot_slope.models.capabilities import (
    FigureData,
    HasCostlySamples,
    HasFigures,
    HasSlices,
    SliceTable,
)
from ot_slope.probability.variables import Variables
from ot_slope.study import histograms
from ot_slope.study.assumptions import assumptions_of
from ot_slope.study.case_run import CaseRun
from ot_slope.study.listing import Given, listing
from ot_slope.study.result import LimitStateResult
from ot_slope.study.standard_space import StandardSpace, standard_space

_MAX_BLOCKS = 4  # drawn again for the inputs' histograms
_TABULATED = ("values", "cdf", "return_periods")


@dataclass(frozen=True)
class Density:
    x: Array
    pdf: Array
    sampled: histograms.Histogram | None
    measured: histograms.MeasuredHistogram | None = None


@dataclass(frozen=True)
class InputData:
    unit: str
    value: float | None  # if it is fixed
    bounds: tuple[float | None, float | None]
    mean_cov: float | None
    scales: list[float] | None  # of fluctuation
    used_as: list[str]
    density: Density | None = field(metadata={"key": "histogram"})
    variance_cov: float | None = None
    updated: histograms.Histogram | None = None  # if the observations bear on it
    tests: int | None = None
    mode: float | None = None
    tabulated: dict[str, list[float]] | None = None  # its columns, by their keys


@dataclass(frozen=True)
class Convergence:
    method: str
    samples: Array
    pf: Array
    intervals: list[tuple[float, float]]


@dataclass(frozen=True)
class LimitStateData:
    standard_space: StandardSpace | None = field(metadata={"key": "plane"})
    convergence: Convergence | None = field(default=None, metadata={"key": "history"})
    histogram: histograms.SafetyHistogram | None = None


@dataclass(frozen=True)
class CaseData:
    analysis: dict[str, Any]  # as in the study file
    inputs: dict[str, InputData]
    correlations: list[tuple[str, str, float]]
    drawings: list[FigureData]
    limit_states: dict[str, LimitStateData]
    slices: dict[str, SliceTable] | None = None  # by limit state
    listing: list[Given] | None = None
    assumptions: Assumptions | None = None


@dataclass(frozen=True)
class StudyData:
    model: str | None  # None for a user's function
    text: str  # of the study file
    changes: list[str]
    cases: dict[str, CaseData]


@np.errstate(all="ignore")
def case_data(run: CaseRun, detailed: bool) -> CaseData:
    model, found = run.case.model, run.result.limit_states
    sampled = _first_samples(run)
    traced = not isinstance(model, HasCostlySamples) or model.affords_more_samples()
    inputs = {name: _input(model.variables, name, sampled) for name in model.variables.definitions}
    for name, after in run.result.updated.variables.items() if run.result.updated else ():
        inputs[name] = replace(inputs[name], updated=after.histogram)
    results = {name: state.every_result for name, state in found.items()}
    own = model.figure_data(results, detailed) if isinstance(model, HasFigures) else []
    if own and model.analysis.model_factor:  # the first shows the mechanics at the means
        own[0] = replace(own[0], caption=f"{own[0].caption} It leaves out the model factor.")
    states = {}
    for name, state in run.case.limit_states.items():
        space = standard_space(state, found[name].methods, detailed) if traced else None
        states[name] = _limit_state(found[name], space)
    correlations = [(*pair, rho) for pair, rho in model.variables.pearson.items()]
    slices = model.slice_tables() if isinstance(model, HasSlices) else None
    analysis = run.case.document.analysis.model_dump()
    given, stated = listing(run.case), assumptions_of(run.case)
    return CaseData(analysis, inputs, correlations, own, states, slices, given, stated)


def _limit_state(state: LimitStateResult, space: StandardSpace | None) -> LimitStateData:
    if not (method := _plain_sampler(state)):
        return LimitStateData(space)
    trace, bare = state.methods[method].trace, state.factor_of_safety is None
    samples, failures = trace["history"]
    intervals = [binomial_interval(*pair) for pair in zip(failures, samples, strict=True)]
    histogram = histograms.of_safety(trace["outcomes"], trace["failed"], method, bare)
    convergence = Convergence(method, samples, failures / samples, intervals)
    return LimitStateData(space, convergence, histogram)


def _plain_sampler(state: LimitStateResult) -> str | None:
    """Monte Carlo, or else another method whose samples all weigh the same."""
    plain = [method for method, result in state.methods.items() if "history" in result.trace]
    return "mc" if "mc" in plain else next(iter(plain), None)


def _first_samples(run: CaseRun) -> dict[str, Array]:
    for name, state in run.result.limit_states.items():
        if method := _plain_sampler(state):
            trace, joint = state.methods[method].trace, run.case.limit_states[name].joint
            most = 1 if run.case.model.variables.scales else _MAX_BLOCKS  # each cell is a value
            u = np.vstack([trace["blocks"].draw(n) for n in range(min(len(trace["blocks"]), most))])
            return joint.by_name(joint.to_physical(u[: len(trace["outcomes"])]))
    return {}


def _input(variables: Variables, name: str, sampled: dict[str, Array]) -> InputData:
    written, density = variables.definitions[name], None
    if marginal := variables.random.get(name):
        low, high = marginal.from_score(np.array([-3.3, 3.3]))
        x = np.linspace(low, high, 80)
        measured = written.origin.sample if isinstance(written, FromFile) else None
        density = Density(
            x,
            np.ravel(marginal.distribution.computePDF(x[:, None])),
            histograms.histogram_of(np.ravel(sampled[name])) if name in sampled else None,
            histograms.of_measurements(np.array(measured)) if measured else None,
        )
    return InputData(
        unit=variables.units[name],
        value=variables.fixed.get(name),
        bounds=(getattr(written, "min", None), getattr(written, "max", None)),
        mean_cov=getattr(written, "mean_cov", None),
        variance_cov=getattr(written, "variance_cov", None),
        scales=variables.scales.get(name),
        used_as=[alias for alias, own in variables.aliases.items() if own == name != alias],
        density=density,
        tests=getattr(written, "tests", None),
        mode=getattr(written, "mode", None),
        tabulated={key: own for key in _TABULATED if (own := getattr(written, key, None))} or None,
    )
