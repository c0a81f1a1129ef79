"""The methods of slices as a textbook gives them, one slice at a time, sharing no code with the
package. Weights come from clipped polygons, and roots from SciPy. The toe is on the left.
"""

from itertools import pairwise
from types import SimpleNamespace

import numpy as np
import shapely
from scipy import optimize


def _height(points, x):
    return float(np.interp(x, *np.transpose(points)))


def _under(points):
    (left, first), (right, last) = points[0], points[-1]
    far = [[right + 1e3, last], [right + 1e3, -1e3], [left - 1e3, -1e3], [left - 1e3, first]]
    return shapely.Polygon([*points, *far])


def _zeros(function, left, right):
    grid = np.linspace(left + 1e-7, right - 1e-7, 300)
    signs = [function(x) > 0 for x in grid]
    pairs = zip(pairwise(grid), pairwise(signs), strict=True)
    return [optimize.brentq(function, *ends) for ends, (a, b) in pairs if a != b]


class Textbook:
    def __init__(self, model, surface, count=100):
        self.model, self.surface = model, surface
        water = model.get("water", {})
        self.water_weight = water.get("unit_weight", 9.81)
        self.table = np.add(water.get("table", [[0, -500], [1, -500]]), [0, water.get("offset", 0)])
        self.wet = _under(self.table.tolist())
        self.regions, free = [], _under(model["ground"])
        for layer in model["layers"][::-1]:
            outline = layer.get("polygon")
            whole = (
                shapely.Polygon(outline) if outline else _under(layer.get("top", model["ground"]))
            )
            self.regions.append((layer, whole & free))
            free = free - whole
        self.sides = self._sides(count)
        self.slices = [self._slice(*sides) for sides in pairwise(self.sides)]

    def ground(self, x):
        return _height(self.model["ground"], x)

    def floor(self, x):
        if "points" in self.surface:
            return _height(self.surface["points"], x)
        (a, b), radius = self.surface["centre"], self.surface["radius"]
        return b - max(radius**2 - (x - a) ** 2, 0) ** 0.5

    def _sides(self, count):
        if "points" in self.surface:
            corners = [x for x, _ in self.surface["points"]]
            start, end = corners[0], corners[-1]
        else:
            corners, a, radius = [], self.surface["centre"][0], self.surface["radius"]
            start, end = _zeros(lambda x: self.ground(x) - self.floor(x), a - radius, a + radius)
        if crack := self.model.get("crack"):
            end = _zeros(lambda x: self.ground(x) - self.floor(x) - crack["depth"], start, end)[-1]
        line = shapely.LineString([(x, self.floor(x)) for x in np.linspace(start, end, 1000)])
        for _, region in self.regions:
            corners += list(shapely.get_coordinates(line & region.boundary)[:, 0])
        corners += [x for x, _ in self.model["ground"]]
        for anchor in self.model.get("anchors", []):  # it acts where it crosses, on a thin slice
            crossing = line & shapely.LineString([anchor["head"], anchor["end"]])
            corners += [
                x + way for x, _ in shapely.get_coordinates(crossing) for way in (-0.01, 0.01)
            ]
        sides = np.union1d(np.linspace(start, end, count + 1), np.clip(corners, start, end))
        return sides[np.append(True, np.diff(sides) > 1e-5)]

    def _slice(self, left, right):
        low, high, x = self.floor(left), self.floor(right), (left + right) / 2
        y, length = (low + high) / 2, np.hypot(right - left, high - low)
        along = np.array([right - left, high - low]) / length
        column = shapely.Polygon([(left, low), (right, high), (right, 1e3), (left, 1e3)])
        forces, weight, wet = [], 0.0, self.wet  # each is x, y, Fx, Fy
        for layer, region in self.regions:
            part, dry_weight = region & column, layer["unit_weight"]
            wet_weight = layer.get("saturated_unit_weight", dry_weight)
            for piece, unit_weight in ((part - wet, dry_weight), (part & wet, wet_weight)):
                if w := piece.area * unit_weight:
                    quake = self.model.get("seismic", 0) * w
                    forces.append((piece.centroid.x, piece.centroid.y, -quake, -w))
                    weight += w
        point = shapely.Point(x, self.floor(x))
        layer = min(self.regions, key=lambda pair: pair[1].distance(point))[0]
        depth = _height(layer.get("top", self.model["ground"]), x) - y
        pressure = self.water_weight * max(_height(self.table, x) - y, 0)
        if "ru" in layer:
            pressure = layer["ru"] * weight / (right - left)
        cohesion = (layer["cohesion"] + layer.get("cohesion_gradient", 0) * depth) * length
        for anchor in self.model.get("anchors", []):
            tendon = shapely.LineString([anchor["head"], anchor["end"]])
            if tendon.intersects(shapely.LineString([(left, low), (right, high)])):
                pull = np.subtract(anchor["end"], anchor["head"]) / tendon.length * anchor["force"]
                forces.append((*anchor["head"], *pull))
                if anchor.get("passive"):
                    forces.append((x, y, *(-(pull @ along) * along)))
                    cohesion += pull @ along
        forces = np.array(forces + self._surface_forces(left, right))
        return SimpleNamespace(
            x=x, y=y, cos=along[0], sin=along[1], forces=forces, layer=layer,
            fx=forces[:, 2].sum(), fy=forces[:, 3].sum(), cohesion=cohesion,
            uplift=pressure * length, tan=np.tan(np.radians(layer["friction"])),
        )  # fmt: skip

    def _surface_forces(self, left, right):
        forces, x = [], (left + right) / 2
        y, rise = self.ground(x), self.ground(right) - self.ground(left)
        pond = self.water_weight * max(_height(self.table, x) - y, 0)
        forces.append((x, y, pond * rise, -pond * (right - left)))
        for load in self.model.get("loads", []):
            covered = np.ptp(np.clip([left, right], *load["between"]))
            forces.append((x, y, 0, -load["pressure"] * covered))
        if (crack := self.model.get("crack")) and right == self.sides[-1]:
            z = crack["depth"] * crack.get("water", 0)
            forces.append((right, self.floor(right) + z / 3, -self.water_weight * z * z / 2, 0))
        return forces

    def _moment(self, a, b):
        """Of the applied forces about (a, b), anticlockwise."""
        x, y, fx, fy = np.vstack([s.forces for s in self.slices]).T
        return np.sum((x - a) * fy - (y - b) * fx)

    def load(self, method):
        if "centre" in self.surface:
            return -self._moment(*self.surface["centre"]) / self.surface["radius"]
        if method == "fellenius":
            return -sum(s.fx * s.cos + s.fy * s.sin for s in self.slices)
        start, end = self.sides[[0, -1]]
        dip = np.arctan2(self.floor(end) - self.floor(start), end - start)
        return -sum(s.fx + s.fy * s.sin / s.cos for s in self.slices) * np.cos(dip)

    def _march(self, factor, shear_ratio):
        """Each slice in turn from the toe: the thrust left over, and the moment about the pole."""
        a, b = self.surface.get("centre", (0, 0))
        thrust, moment = 0.0, self._moment(a, b)
        for s, (left, right) in zip(self.slices, pairwise(self.sides), strict=True):
            fixed, tan = (s.cohesion - s.uplift * s.tan) / factor, s.tan / factor
            across, up = tan * s.cos - s.sin, tan * s.sin + s.cos  # per unit of normal force
            fx = s.fx + thrust + fixed * s.cos
            fy = s.fy + shear_ratio(left) * thrust + fixed * s.sin
            normal = (shear_ratio(right) * fx - fy) / (up - shear_ratio(right) * across)
            thrust = fx + normal * across
            shear = fixed + normal * tan
            moment += (s.x - a) * (normal * s.cos + shear * s.sin)
            moment -= (s.y - b) * (shear * s.cos - normal * s.sin)
        return thrust, moment

    def factor(self, method):
        normals = [(s, s.fx * s.sin - s.fy * s.cos - s.uplift) for s in self.slices]
        ordinary = sum(s.cohesion + normal * s.tan for s, normal in normals) / self.load(
            "fellenius"
        )
        if method == "fellenius":
            return ordinary
        if method in ("bishop", "janbu", "janbu-corrected"):
            which = int(method == "bishop")
            factor = optimize.newton(lambda f: self._march(f, lambda x: 0)[which], ordinary)
            return factor * self._correction() if method == "janbu-corrected" else factor

        def shape(x):
            along = (x - self.sides[0]) / np.ptp(self.sides)
            return np.sin(np.pi * along) if method == "morgenstern-price" else 1

        found = optimize.root(
            lambda p: self._march(p[0], lambda x: p[1] * shape(x)), [ordinary, 0.3]
        )
        assert found.success
        return found.x[0]

    def _correction(self):
        points = [(x, self.floor(x)) for x in self.sides]
        chord = shapely.LineString([points[0], points[-1]])
        ratio = max(chord.distance(shapely.Point(point)) for point in points) / chord.length
        b1 = 0.5 if any(s.layer["cohesion"] for s in self.slices) else 0.31
        b1 = b1 if any(s.tan for s in self.slices) else 0.69
        return 1 + b1 * (ratio - 1.4 * ratio**2)
