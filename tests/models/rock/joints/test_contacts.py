import numpy as np
import pytest
from scipy.optimize import nnls
from support.rock import pole

from ot_slope.models.rock.joints.contacts import contacts
from ot_slope.models.rock.joints.vectors import DOWN, Vector


@pytest.mark.parametrize("joints", [2, 3])
def test_normal_forces_leave_the_least_driving_force(joints):
    rng = np.random.default_rng(joints)
    forces, inward = rng.normal(size=(500, 3)), rng.normal(size=(500, joints, 3))
    inward /= np.linalg.norm(inward, axis=2, keepdims=True)
    found = contacts(Vector(*forces.T), [Vector(*v) for v in inward.transpose(1, 2, 0)])
    solved = [nnls(v.T, -r) for v, r in zip(inward, forces, strict=True)]
    normal, driving = (np.array(part) for part in zip(*solved, strict=True))
    moves = (normal > 0).sum(axis=1) < 3
    np.testing.assert_array_equal(
        found.code, np.where(moves, (normal > 0) @ 2 ** np.arange(joints), -1)
    )
    assert len(set(found.code)) == 2**joints
    np.testing.assert_allclose(np.transpose(found.normal_forces)[moves], normal[moves], atol=1e-8)
    np.testing.assert_allclose(found.driving[moves], driving[moves], atol=1e-7)
    np.testing.assert_allclose(found.motion.length[moves], driving[moves], atol=1e-7)


def test_a_joint_that_is_only_touched_is_open():
    found = contacts(DOWN, [Vector(*pole(30, 40)), Vector(*pole(90, 130))])
    assert found.code == 1
    assert found.driving == pytest.approx(0.5)
