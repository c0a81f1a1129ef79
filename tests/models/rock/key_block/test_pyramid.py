from itertools import product

import numpy as np
from pytest import approx
from scipy.optimize import nnls

from ot_slope.models.rock.joints.vectors import Vector
from ot_slope.models.rock.key_block.pyramid import Pyramid


def directions(rng, count):
    points = rng.normal(size=(count, 3))
    return points / np.linalg.norm(points, axis=1, keepdims=True)


def test_it_is_the_only_one_of_the_eight_with_no_direction_into_the_rock():
    rng = np.random.default_rng(0)
    for *normals, outward in (directions(rng, 4) for _ in range(100)):
        # By Farkas' lemma, the face's normal is then a positive sum of the inward normals.
        removable = [
            list(sides)
            for sides in product((1, -1), repeat=3)
            if nnls(np.transpose(normals) * sides, outward)[1] < 1e-9
        ]
        assert [Pyramid.of([Vector(*n) for n in normals], Vector(*outward)).sides] == removable


def test_p_k_is_the_share_of_the_sphere_inside_it():
    rng = np.random.default_rng(1)
    sphere = directions(rng, 100_000)
    for *normals, outward in (directions(rng, 4) for _ in range(10)):
        pyramid = Pyramid.of([Vector(*n) for n in normals], Vector(*outward))
        inside = (sphere @ np.transpose(normals) * pyramid.sides > 0).all(axis=1)
        assert (sphere[inside] @ outward > 0).all()
        assert pyramid.solid_angle == approx(
            inside.mean(), abs=4 * inside.std() / len(sphere) ** 0.5
        )
