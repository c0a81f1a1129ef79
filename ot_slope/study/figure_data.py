"""The numbers behind the figures, worked out once so that a saved result can be drawn again."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from ot_slope.dual import Array
from ot_slope.inputs.measured import FromFile
from ot_slope.methods import MethodResult
from ot_slope.methods.sampling.estimates import binomial_interval
from ot_slope.study.case_run import CaseRun, strict
from ot_slope.study.standard_space import standard_plane

_BINS = 50
_TAIL = 5e-4  # left out at each end of a histogram, so that outliers do not flatten it
_MOST_BLOCKS = 4  # drawn again for the inputs' histograms


@np.errstate(all="ignore")
def exhibits_of(run: CaseRun, detailed: bool) -> dict[str, Any]:
    model, variables = run.case.model, run.case.model.variables
    histograms, traced = _input_histograms(run), model.affords_more_samples()
    return strict(
        {
            "analysis": run.case.document.analysis.model_dump(),
            "inputs": {
                name: {
                    "unit": variables.units[name],
                    "value": variables.fixed.get(name),
                    "bounds": [getattr(written, end, None) for end in ("min", "max")],
                    "mean_cov": getattr(written, "mean_cov", None),
                    "scales": variables.scales.get(name),
                    "used_as": [k for k, v in variables.aliases.items() if v == name and k != v],
                    "histogram": histograms.get(name),
                }
                for name, written in variables.written.items()
            },
            "correlations": [[*pair, rho] for pair, rho in variables.pearson.items()],
            "drawings": [asdict(drawing) for drawing in model.drawings(run.own_results, detailed)],
            "limit_states": {
                name: {
                    "plane": standard_plane(state, run.results[name], detailed) if traced else None
                }
                | _sampled(run.results[name], run.data["limit_states"][name])
                for name, state in run.case.limit_states.items()
            },
        }
    )


def _sampled(results: Mapping[str, MethodResult], entry: Mapping[str, Any]) -> dict[str, Any]:
    exhibits: dict[str, Any] = {}
    if trace := _sampling_trace(results):
        samples, failures = trace["history"]
        exhibits["history"] = {
            "method": trace["method"],
            "samples": samples,
            "pf": failures / samples,
            "intervals": [binomial_interval(*pair) for pair in zip(failures, samples, strict=True)],
        }
        bare = entry["factor_of_safety"] is None
        limit = 0.0 if bare else 1.0
        if histogram := _histogram(trace["outcomes"], limit):
            shown = (trace["outcomes"] >= histogram["edges"][0]) & (trace["outcomes"] < limit)
            unshown = np.count_nonzero(trace["failed"] & ~shown)
            exhibits["histogram"] = histogram | {
                "failures_unshown": unshown,
                "method": trace["method"],
                "bare": bare,
            }
    return exhibits


def _sampling_trace(results: Mapping[str, MethodResult]) -> dict[str, Any] | None:
    """Monte Carlo's, or else that of another method whose samples all weigh the same."""
    traced = [
        name for name in ("mc", *results) if name in results and "history" in results[name].trace
    ]
    return results[traced[0]].trace | {"method": traced[0]} if traced else None


def _histogram(values: Array, limit: float | None = None) -> dict[str, Any] | None:
    """Densities per unit over all of `values`, with an edge at the `limit` of failure."""
    finite = values[np.isfinite(values)]
    if not len(finite):
        return None
    low, first, third, high = np.quantile(finite, [_TAIL, 0.25, 0.75, 1 - _TAIL])
    if limit is not None:  # the lower tail is the part that matters
        low = finite.min()
    if third > first:  # a ratio's tail is too long to show
        low, high = max(low, first - 6 * (third - first)), min(high, third + 6 * (third - first))
    if not high - low > 1e-12 * abs(high):
        return None
    width = (high - low) / min(_BINS, max(5, np.sqrt(len(finite))))
    origin = low if limit is None else limit
    steps = np.arange(np.floor((low - origin) / width), np.ceil((high - origin) / width) + 1)
    counts, edges = np.histogram(finite, origin + width * steps)
    return {"edges": edges, "density": counts / len(values) / width, "samples": len(values)}


def _input_histograms(run: CaseRun) -> dict[str, dict[str, Any]]:
    """Each variable's density, and its histogram over the first samples where there are any."""
    drawn: dict[str, Array] = {}
    for name, results in run.results.items():
        if trace := _sampling_trace(results):
            joint, blocks = run.case.limit_states[name].joint, trace["blocks"]
            most = 1 if run.case.model.variables.scales else _MOST_BLOCKS  # each cell is a value
            u = np.vstack([blocks.draw(n) for n in range(min(len(blocks), most))])
            drawn = joint.by_name(joint.to_physical(u[: len(trace["outcomes"])]))
            break
    histograms = {}
    for name, marginal in run.case.model.variables.random.items():
        low, high = marginal.from_score(np.array([-3.3, 3.3]))
        x = np.linspace(low, high, 80)
        histograms[name] = {
            "x": x,
            "pdf": np.ravel(marginal.distribution.computePDF(x[:, None])),
            "sampled": _histogram(np.ravel(drawn[name])) if name in drawn else None,
        }
        written = run.case.model.variables.written[name]
        if isinstance(written, FromFile) and written.origin.sample:
            histograms[name]["measured"] = _measured(np.array(written.origin.sample))
    return histograms


def _measured(sample: Array) -> dict[str, Any]:
    """Every measurement counts here, outliers above all; `marks` are up to 200 of them."""
    bins = min(_BINS, int(np.ceil(np.sqrt(len(sample)))) + 1)
    density, edges = np.histogram(sample, bins, density=True)
    marks = np.quantile(sample, np.linspace(0, 1, min(len(sample), 200)), method="nearest")
    return {"edges": edges, "density": density, "samples": len(sample), "marks": marks}
