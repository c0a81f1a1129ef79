"""The numbers behind a wall's figures, all from the analysis and its gradient at the means."""

from typing import Any

import numpy as np

from ot_slope.dual import Array, Dual, Value, value_of
from ot_slope.models.capabilities import FigureData
from ot_slope.models.wall import arrays
from ot_slope.models.wall.arrays import EARTH, EXCAVATED, RETAINED, WATER, Mesh
from ot_slope.models.wall.inputs import WallInputs
from ot_slope.models.wall.limit_states import responses
from ot_slope.models.wall.mechanism_data import mechanisms
from ot_slope.models.wall.stages import Excavation, Stage
from ot_slope.models.wall.two_run import FACTORS, mean_dominance
from ot_slope.probability.first_order import first_order_sd, first_order_terms
from ot_slope.probability.joint import Joint
from ot_slope.probability.response import Response

_PAPERS_MODES = ("bending", "buckling")
_ROUNDING = 1e-6  # of a profile's largest value: what statics leaves over at a free end


def figure_data_of(
    excavation: Excavation, joint: Joint, active: tuple[str, ...]
) -> list[FigureData]:
    """`active` names the variables that give some layer's K_A."""
    means = joint.means[None]
    values = joint.by_name(Dual.seed(means) if joint.dimension else means)
    caption = "The wall, the ground and the excavation stages, at the means. Widths are schematic."
    section = _section(excavation.inputs)
    found = [FigureData("section", "section", caption, section, each_case=True)]
    found += _stages(excavation, excavation.analyse(values, in_full=True), joint)
    found += mechanisms(excavation, section)
    if joint.dimension:
        by_state = responses(excavation, values)
        found += _dominance(by_state, joint) + _by_safety_factor(by_state, joint, active)
    return found


def _section(inputs: WallInputs) -> dict[str, Any]:
    return {
        "length": inputs.wall.length,
        "surcharge": inputs.surcharge.mean,
        "water": inputs.water.depth.mean if inputs.water else None,
        "stages": inputs.stages,
        "layers": [{"name": layer.name, "thickness": layer.thickness} for layer in inputs.layers],
        "struts": [
            {"name": strut.name, "depth": strut.depth, "after": inputs.installed_in(strut) + 1}
            for strut in inputs.struts
        ],
    }


def _stages(excavation: Excavation, stages: list[Stage], joint: Joint) -> list[FigureData]:
    inputs, mesh = excavation.inputs, excavation.mesh
    profiles = [_profiles(mesh, stage, joint) for stage in stages]
    # One scale for all the stages, so that they can be compared.
    ranges = {key: _range([own[key] for own in profiles]) for key in profiles[0]}
    figures = []
    for number, (stage, own) in enumerate(zip(stages, profiles, strict=True), 1):
        forces = stage.strut_forces
        data = {
            "length": inputs.wall.length,
            "dig_level": stage.depth,
            "struts": [strut.depth for strut in inputs.struts if strut.name in forces],
            "plastic": _plastic_zones(mesh, stage),
            "limits": _limits(mesh, stage),
            "profiles": own,
            "ranges": ranges,
            "largest": {
                "deflection": 1000 * value_of(stage.max_deflection).item(),
                "shear": np.abs(own["shear"]["mean"]).max(),
                "moment": value_of(stage.max_moment).item(),
            },
        }
        caption = f"Stage {number} of {len(stages)}, excavated to {stage.depth:g} m, at the means."
        if forces:
            each = (f"{name} {value_of(force).item():z,.0f} kN" for name, force in forces.items())
            caption += f" Strut forces: {', '.join(each)}."
        if number == 1:
            caption += (
                " Pressures include pore pressure. Deflection and shear are positive towards the"
                " excavation, and the moment where the retained side is in tension."
            )
        figures.append(FigureData(f"stage-{number}", "stage", caption, data))
    return figures


def _profiles(mesh: Mesh, stage: Stage, joint: Joint) -> dict[str, dict[str, Array]]:
    """In kPa, mm, kN/m and kN·m/m."""

    def profile(depths: Array, value: Value) -> dict[str, Array]:
        mean = np.ravel(value_of(value))
        sd = np.ravel(first_order_sd(value, joint)) if joint.dimension else 0.0
        sd, noise = np.broadcast_to(sd, mean.shape), _ROUNDING * np.abs(mean).max()
        mean, sd = (np.where(np.abs(x) > noise, x, 0.0) for x in (mean, sd))
        return {"depth": np.ravel(depths), "mean": mean, "sd": sd}

    faces, at_nodes = stage.faces[0], stage.at_nodes[0]
    # Both ends of every element in turn, as the shear jumps at a strut.
    shear = at_nodes[arrays.SHEAR_AT_TOP : arrays.SHEAR_AT_FOOT + 1, :-1].T.reshape(-1)
    return {
        "behind": profile(mesh.depths, faces[RETAINED, WATER] + faces[RETAINED, EARTH]),
        "in_front": profile(mesh.depths, faces[EXCAVATED, WATER] + faces[EXCAVATED, EARTH]),
        "deflection": profile(mesh.nodes, 1000 * at_nodes[arrays.DEFLECTION]),
        "shear": profile(np.repeat(mesh.nodes, 2)[1:-1], shear),
        "moment": profile(mesh.nodes, at_nodes[arrays.MOMENT]),
    }


def _limits(mesh: Mesh, stage: Stage) -> dict[str, Array]:
    """On the retained face and on the excavated one, with water; NaN without ground."""
    faces = value_of(stage.faces)[0]
    has_ground = np.where(mesh.depths > np.array([[0], [stage.depth]]), 1.0, np.nan)
    rows = {"active": arrays.LEAST, "passive": arrays.MOST}
    return {key: has_ground * (faces[:, WATER] + faces[:, row]) for key, row in rows.items()}


def _range(profiles: list[dict[str, Array]]) -> list[float]:
    edges = [own["mean"] + sign * own["sd"] for own in profiles for sign in (-1, 1)]
    return [np.nanmin(edges, initial=0.0), np.nanmax(edges, initial=0.0)]


def _plastic_zones(mesh: Mesh, stage: Stage) -> Array:
    """The top and the foot [m] of each run of springs that give their full passive pressure."""
    face, edges = value_of(stage.faces)[0, EXCAVATED], np.append(0.0, np.cumsum(mesh.weights))
    yielded = (face[EARTH] >= face[arrays.MOST]) & (mesh.depths > stage.depth)
    changes = np.diff(np.pad(yielded.astype(int), 1))
    return edges[np.flatnonzero(changes)].reshape(-1, 2)


def _dominance(by_state: dict[str, Response], joint: Joint) -> list[FigureData]:
    shares = {
        name: joint.shares(first_order_terms(r.margin, joint) ** 2) for name, r in by_state.items()
    }
    rows = [{"name": name, "shares": list(own.items())} for name, own in shares.items() if own]
    caption = (
        "Each failure mode's scatter at the means: the four largest shares of the first-order "
        "variance of R − S, ignoring correlation. Another input can cause the failure, as the "
        "ground yields: choose what to test from “What drives failure”, or from importance.csv."
    )
    return [FigureData("dominance", "dominance", caption, {"rows": rows})] if rows else []


def _by_safety_factor(
    by_state: dict[str, Response], joint: Joint, active: tuple[str, ...]
) -> list[FigureData]:
    """Scaling R scales its gradient and leaves S alone, so no further analysis is needed."""
    active = tuple(name for name in active if name in joint.columns)
    factors = {n: r.first_factor for n, r in by_state.items() if n.split(".")[-1] in _PAPERS_MODES}
    factors = {name: factor for name, factor in factors.items() if 0 < factor < np.inf}
    if not (active and factors):
        return []

    def share(name: str, factor: float) -> float:
        state = by_state[name]
        terms = first_order_terms(factor / factors[name] * state.resistance - state.load, joint)
        shares = joint.shares(terms**2)
        return sum(shares.get(variable, 0.0) for variable in active)

    ends = [*FACTORS, *factors.values()]
    axis = np.geomspace(0.9 * min(ends), 1.05 * max(ends), 60)
    modes = dict.fromkeys(name.split(".")[-1] for name in factors)
    curves = [
        {"name": name, "shares": [share(name, f) for f in axis], "own": [own, share(name, own)]}
        for name, own in factors.items()
    ]
    paper = {m: [[f, mean_dominance(m, f)] for f in np.linspace(*FACTORS, 9)] for m in modes}
    data = {"factors": axis, "curves": curves, "paper": paper}
    caption = (
        f"The importance factor, or dominance ratio, of K_A ({', '.join(active)}) as each "
        "resistance is scaled, over the lines fitted to Iseki, Yamamoto and Fukushima's twelve "
        "walls. The two-run shortcut gives a higher β than FOSM where a point lies below its line."
    )
    return [FigureData("dominance-by-safety", "dominance-by-safety", caption, data)]
