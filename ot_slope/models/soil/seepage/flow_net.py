"""What a seepage solution shows: its flow, its exit point, its free surface and its flow net."""

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from ot_slope.dual import Array
from ot_slope.models.soil.section.pressures import Triangles
from ot_slope.models.soil.seepage.field import SeepageField
from ot_slope.models.soil.seepage.flow import SEEPING, WET, Flow

DROPS, CHANNELS = 12, 6


def flow_and_exit(field: SeepageField) -> dict[str, Any]:
    """The inflow [m³/s per m] of the heads that feed, and the top of the seepage face. A head's
    nodes are summed first, as a permeable shell has false eddies at its waterline."""
    flow, solution = field.flow, field.at_means
    inflows = flow.inflows(_fluxes(field))
    is_still = not np.ptp(solution.inputs[: len(flow.heads)])
    by_head = np.bincount(flow.head_of + 1, inflows * (not is_still))[1:]
    small = 1e-7 * np.abs(inflows).max() + 1e-9 * flow.fringe
    seeping = (solution.states == SEEPING) & (by_head[flow.head_of] < -small) & (inflows < -small)
    points = flow.nodes[seeping]
    return {
        "flow": float(by_head[by_head > small].sum() * field.unit_permeability),
        "exit_point": points[points[:, 1].argmax()] if len(points) else None,
    }


def free_surface(field: SeepageField) -> Array:
    """As segments, each of two points."""
    return _contour(field.triangles, _heads(field) + 1e-9, 0.0)


def flow_net(field: SeepageField) -> dict[str, Any]:
    """Segments of lines of equal head and of equal flow, within the wet ground."""
    flow, pressures = field.flow, _heads(field)
    heads = (pressures + flow.nodes[:, 1])[field.at_means.states == WET]
    stream = _stream_function(flow, _fluxes(field))
    found: dict[str, Any] = {"drop": float(np.ptp(heads) / DROPS) if len(heads) else 0.0}
    # False eddies at a waterline would stretch its range, so that is counted from the tight base.
    floor = np.median(stream[flow.nodes[:, 1] < flow.nodes[:, 1].min() + 1e-5])
    way = np.sign(np.sum(stream - floor)) / field.unit_permeability
    channels = floor + np.array([0, way * flow_and_exit(field)["flow"]])
    nets = (
        ("equipotentials", pressures + flow.nodes[:, 1], heads, DROPS),
        ("flow_lines", stream, channels, CHANNELS),
    )
    for name, values, extent, count in nets:
        levels = (
            np.linspace(extent.min(), extent.max(), count + 1)[1:-1]
            if found["drop"] > 1e-6
            else np.empty(0)
        )
        lines = [_contour(field.triangles, values, level, pressures + 1e-9) for level in levels]
        found[name] = np.vstack([np.empty((0, 2, 2)), *lines])
    return found


def _fluxes(field: SeepageField) -> Array:
    flow, solution = field.flow, field.at_means
    return flow.fluxes(flow.conductance(solution.inputs), solution.w, solution.states)


def _heads(field: SeepageField) -> Array:
    return field.flow.pressure_heads(field.at_means.w, field.at_means.states)


def _stream_function(flow: Flow, fluxes: Array) -> Array:
    """By node. From one triangle to the next it changes by the flux along their common edge."""
    corners = flow.triangles.corners
    forwards = corners[:, [1, 2, 0]] < corners[:, [2, 0, 1]]
    places = flow.edge_of, np.arange(corners.size) // 3
    across = sparse.csr_array((2.0 * forwards.ravel() - 1, places))
    inner = np.bincount(flow.edge_of) == 2
    across = across[inner]
    pinned = across.T @ across + 1e-9 * sparse.eye_array(len(corners))
    by_triangle = spsolve(pinned.tocsc(), across.T @ fluxes[inner])
    return np.bincount(corners.ravel(), np.repeat(by_triangle, 3)) / np.bincount(corners.ravel())


def _contour(
    triangles: Triangles, values: Array, level: float, within: Array | None = None
) -> Array:
    """Only where `within` is positive, if that is given."""
    first, second = triangles.corners, np.roll(triangles.corners, 1, axis=1)
    crossed = (values[first] > level) != (values[second] > level)
    first, second = first[crossed], second[crossed]
    share = (level - values[first]) / (values[second] - values[first])
    nodes = np.column_stack([triangles.nodes, values * 0 + 1 if within is None else within])
    points = (nodes[first] + share[:, None] * (nodes[second] - nodes[first])).reshape(-1, 2, 3)
    return points[points[..., 2].mean(axis=1) > 0, :, :2].round(3)
