"""Values in the elements as pictures on a grid, whose size does not depend on the mesh."""

from typing import Any

import numpy as np
from scipy import sparse, special

from ot_slope.dual import Array
from ot_slope.models.soil.fem.array_text import as_text
from ot_slope.models.soil.fem.body import Body
from ot_slope.models.soil.fem.result_fields import Fields

FACTOR_LEVELS = (0.8, 0.9, 1, 1.1, 1.2, 1.5, 2, 3)
PF_LEVELS = (1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.9)
CORRELATION_LEVELS = (-0.5, 0, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99)
_MOST_SMOOTHED = 0.5  # in β
_STEPS = 24  # to a band of colour, so that its edge can fall between two pixels
_COLUMNS, _ROWS = 420, 260  # at most
_MAX_NAMED = 6  # dominant variables; the rest share a colour


class Maps:
    """Elements' values are averaged at the corners that they share within a layer."""

    def __init__(self, body: Body, fields: Fields) -> None:
        self._fields, mesh, ground = fields, body.mesh, body.section.ground
        (left, bottom), (right, top) = mesh.vertices.min(axis=0), mesh.vertices.max(axis=0)
        rows = int(np.clip(_COLUMNS * (top - bottom) / (right - left), 30, _ROWS))
        self._extent, self._shape = [left, right, bottom, top], (rows, _COLUMNS)
        x, y = np.meshgrid(_middles(left, right, _COLUMNS), _middles(bottom, top, rows))
        # A pixel in the air takes the ground's value below it; the figure cuts it away.
        y = np.minimum(y, ground.at(x) - 1e-6)
        points, pixels = np.unique((x + 1j * y).ravel(), return_inverse=True)
        places = mesh.locate(np.column_stack([points.real, points.imag]))
        self._elements = places.elements[pixels]
        self._to_pixels = (mesh.from_corners(places) @ _to_corners(body))[pixels]

    def factor_of_safety(self, margin: str) -> dict[str, Any]:
        factor = self._fields.factor_of_safety(margin)
        return self._banded(factor, np.array(FACTOR_LEVELS)) | {"levels": FACTOR_LEVELS}

    def pf(self, margin: str) -> dict[str, Any]:
        """Smoothed as β, which varies far more evenly than Pf does; but a peak stays in sight."""
        beta = np.nan_to_num(self._fields.beta(margin), nan=np.inf)
        return self._banded(-beta, special.ndtri(PF_LEVELS), _MOST_SMOOTHED) | {"levels": PF_LEVELS}

    def correlation(self, margin: str, element: int) -> dict[str, Any]:
        """Of each element's safety margin with that one's."""
        sds = self._fields.sd(margin)
        found = self._fields.covariance(margin, element, slice(None)) / (sds * sds[element])
        levels = np.array(CORRELATION_LEVELS)
        return self._banded(np.nan_to_num(found), levels) | {"levels": CORRELATION_LEVELS}

    def dominant(self, margin: str) -> dict[str, Any]:
        """`leaders` has the variable of each colour: by index, −1 for none, −2 for the rest."""
        leaders = self._fields.dominant(margin)
        found, counts = np.unique(leaders, return_counts=True)
        rare = found[np.argsort(-counts)[_MAX_NAMED:]]
        leaders = np.where(np.isin(leaders, rare), -2, leaders)
        found = np.unique(leaders)
        winners = (self._to_pixels @ (leaders[:, None] == found).astype(float)).argmax(axis=1)
        shown, pixels = np.unique(found[winners], return_inverse=True)
        return self._picture(pixels) | {"leaders": shown, "variables": self._fields.variables}

    def _banded(self, values: Array, levels: Array, most_lowered: float = np.inf) -> dict[str, Any]:
        """A pixel over `steps` is the number of levels under its value, and a part of the next."""
        edges = np.concatenate([[2 * levels[0] - levels[1]], levels, [2 * levels[-1] - levels[-2]]])
        room = np.ptp(edges)
        values = np.fmin(values, edges[-1] + room).clip(edges[0] - room)
        smooth = np.maximum(self._to_pixels @ values, values[self._elements] - most_lowered)
        bands = np.interp(smooth, edges, np.arange(len(edges)))
        return self._picture(np.rint(bands * _STEPS)) | {"steps": _STEPS}

    def _picture(self, pixels: Array) -> dict[str, Any]:
        return {"extent": self._extent, "pixels": as_text(pixels.reshape(self._shape), "u1")}


def _middles(low: float, high: float, count: int) -> Array:
    return np.linspace(low, high, 2 * count + 1)[1::2]


def _to_corners(body: Body) -> sparse.csr_array:
    """From a value in each element to one at each of its corners."""
    mesh = body.mesh
    shared = (mesh.triangles + len(mesh.vertices) * body.layer_of[:, None]).ravel()
    _, shared = np.unique(shared, return_inverse=True)
    elements = np.repeat(np.arange(len(mesh.areas)), 3)
    weights = 1 / np.linalg.norm(mesh.corners - mesh.centroids[:, None], axis=2).ravel()
    weights /= np.bincount(shared, weights)[shared]
    return sparse.csr_array((weights, (shared, elements)))[shared]
