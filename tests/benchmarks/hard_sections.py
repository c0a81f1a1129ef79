"""Sections on which a search is apt to miss the critical surface, each made from a seed."""

import numpy as np


def soil(name, cohesion, friction, unit_weight=19.0, **more):
    strength = {"cohesion": float(cohesion), "friction": float(friction)}
    return {"name": name, "unit_weight": unit_weight, **strength, **more}


class Builder:
    """A slope that rises to the right from (0, 0), to which each kind adds its difficulty."""

    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.between = self.random.uniform
        self.height = self.between(5, 25)
        self.width = self.height * self.between(0.8, 3)
        self.face = [[0.0, 0.0], [self.width, self.height]]
        self.flats = self.height * self.between(2, 4, 2)
        self.model = {"type": "slope", "base": -self.height * self.between(0.4, 1.4)}
        self.layers = [soil("soil", self.height * self.between(0.7, 3), self.between(22, 34))]
        self.noise = 0.0

    def line(self, x, y, dip):
        """Through a point, across the whole section."""
        ends = np.array([-self.flats[0], self.face[-1][0] + self.flats[1]])
        return np.column_stack([ends, y + np.tan(np.radians(dip)) * (ends - x)])

    def seam(self):
        level, dip = self.height * self.between(-0.4, 0.4), self.between(-8, 22)
        top = self.line(self.between(0, self.width / 2), level, dip)
        if self.random.random() < 0.25:  # a sag
            x = self.between(0, self.width)
            top = np.insert(top, 1, [x, np.interp(x, *top.T) - self.between(0, 3)], axis=0)
        outline = np.vstack([top, top[::-1] - [0, 10 ** self.between(-1.3, 0.2)]]).tolist()
        name = f"seam{len(self.layers)}"
        self.layers.append(soil(name, self.between(0, 8), self.between(8, 17), polygon=outline))

    def seams(self):
        for _ in range(self.random.integers(2, 4)):
            self.seam()

    def weak_under_strong(self):
        self.layers[0] = soil("cap", self.height * self.between(3, 9), self.between(33, 40), 22.0)
        top = self.line(0, self.height * self.between(-0.2, 0.5), self.between(-4, 4)).tolist()
        undrained = self.random.random() < 0.5
        strength = self.height * self.between(2.5, 4.5), 0
        strength = strength if undrained else (self.height * self.between(0.5, 1.5), 16)
        self.layers.append(soil("clay", *strength, 18.0, top=top))

    def weak_over_strong(self):
        top = self.line(self.width / 2, self.height * self.between(-0.2, 0.35), self.between(0, 20))
        self.layers.append(soil("rock", 200, 40, 23.0, top=top.tolist()))

    def benches(self):
        self.face = [[0.0, 0.0]]
        for share in self.random.dirichlet([4] * self.random.integers(2, 6)):
            x, y = self.face[-1]
            x, y = x + share * self.height * self.between(0.4, 2), y + share * self.height
            self.face += [[x, y], [x + self.between(2, 8), y]]
        self.width = self.face[-1][0]

    def two_faces(self):
        crest, fall = self.width + self.between(3, 12), self.height * self.between(0.6, 1.1)
        self.face += [
            [crest, self.height],
            [crest + fall * self.between(1, 2.5), self.height - fall],
        ]

    def survey(self):
        self.noise = self.between(0.02, 0.12)

    def long_section(self):
        self.flats = self.height * self.between(20, 60, 2)

    def water(self):
        x, y = np.transpose(self.ground())
        wet = self.between(0.3, 0.9)
        self.model["water"] = {"table": np.column_stack([x, np.minimum(y, wet * y)]).tolist()}

    def loads(self):
        left = self.width + self.between(0, 0.5 * self.height)
        span, pressure = [left, left + self.between(2, 10)], self.between(20, 120)
        self.model["loads"] = [{"name": "yard", "between": span, "pressure": pressure}]

    def anchors(self):
        self.model["anchors"] = []
        for number in range(self.random.integers(1, 4)):
            x = self.between(0.15, 0.8) * self.width
            head = [x, float(np.interp(x, *np.transpose(self.face)))]
            length, dip = self.height * self.between(0.7, 1.8), np.radians(self.between(10, 30))
            end = [x + length * np.cos(dip), head[1] - length * np.sin(dip)]
            pull = {"force": self.height * self.between(4, 20), "passive": bool(number % 2)}
            self.model["anchors"].append({"name": f"tie{number}", "head": head, "end": end, **pull})

    def earthquake(self):
        self.model["seismic"] = self.between(0.05, 0.25)

    def crack(self):
        self.model["crack"] = {"depth": self.height * self.between(0.05, 0.2), "water": 1.0}

    def ground(self):
        right, top = self.face[-1]
        return [[-self.flats[0], 0.0], *self.face, [right + self.flats[1], top]]

    def finished(self):
        ground = np.array(self.ground())
        if self.noise:
            x = np.linspace(*ground[[0, -1], 0], 200)
            noise = self.random.normal(0, self.noise, 200)
            ground = np.column_stack([x, np.interp(x, *ground.T) + noise])
        return self.model | {"ground": ground.tolist(), "layers": self.layers}


SHAPES = (None, None, "benches", "two_faces", "survey", "long_section")
GROUNDS = ("seam", "seams", "weak_under_strong", "weak_over_strong", "seam")
EXTRAS = {"water": 0.4, "loads": 0.3, "anchors": 0.15, "earthquake": 0.15, "crack": 0.15}
_POINTS = ("ground", "top", "polygon", "table", "head", "end")


def mirrored(part, key=""):
    if key in _POINTS or key == "between":
        return (np.array(part) * ([-1, 1] if key in _POINTS else -1)).tolist()
    if isinstance(part, dict):
        return {own: mirrored(value, own) for own, value in part.items()}
    return [mirrored(item) for item in part] if isinstance(part, list) else part


def hard_section(seed):
    """A `[model]` table without surfaces, and the names of its difficulties."""
    builder = Builder(seed)
    kinds = [SHAPES[seed % len(SHAPES)], GROUNDS[seed % len(GROUNDS)]]
    kinds += [kind for kind, chance in EXTRAS.items() if builder.random.random() < chance]
    kinds = [kind for kind in kinds if kind and not (kind == "anchors" and "survey" in kinds)]
    for kind in kinds:
        getattr(builder, kind)()
    model = builder.finished()
    return (
        (mirrored(model), [*kinds, "mirrored"]) if builder.random.random() < 0.5 else (model, kinds)
    )
