"""Clustering recovers the sets that synthetic poles were drawn from."""

import numpy as np
import pytest
from support.memory import with_peak_memory
from support.surveys import fisher_poles, pole

from ot_slope.models.rock.survey.clustering import cluster

# Dip direction, dip, K and count, largest first.
SURVEYS = {
    "one set": [(100, 50, 20, 80)],
    "steep, across north and flat": [(90, 89, 40, 60), (0, 60, 50, 40), (200, 3, 50, 25)],
    "small beside large": [(30, 70, 30, 300), (95, 60, 80, 12)],
    "close": [(0, 60, 100, 70), (35, 60, 100, 45)],
    "few readings": [(0, 50, 100, 7), (120, 80, 100, 5), (240, 40, 100, 4)],
    "five": [
        (340, 75, 60, 50), (50, 75, 60, 40), (280, 88, 60, 30), (180, 20, 99, 20), (220, 65, 90, 10)
    ],
}  # fmt: skip


@pytest.mark.parametrize("sets", SURVEYS.values(), ids=SURVEYS)
def test_a_given_count_recovers_the_sets(sets):
    for seed in range(4):
        poles, drawn = fisher_poles(sets, seed)
        labels = cluster(poles, len(sets))
        assert np.mean(labels == drawn) > 0.97
        assert all(np.mean(labels[drawn == index] == index) > 0.8 for index in range(len(sets)))


@pytest.mark.parametrize("sets", SURVEYS.values(), ids=SURVEYS)
def test_auto_finds_the_count(sets):
    counts = [cluster(fisher_poles(sets, seed)[0]).max() + 1 for seed in range(10)]
    assert counts == [len(sets)] * 10


@pytest.mark.parametrize("count", [None, 2, 4])
@pytest.mark.parametrize("size", [30, 400])
def test_order_north_and_the_poles_sense_change_nothing(count, size):
    poles, _ = fisher_poles([(0, 85, 12, size), (60, 60, 12, size), (200, 20, 12, size)], 3)
    random = np.random.default_rng(0)
    order, (cos, sin) = random.permutation(len(poles)), (np.cos(1.1), np.sin(1.1))
    turned = poles @ [[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]]
    turned *= random.choice([-1, 1], (len(poles), 1))
    assert np.array_equal(cluster(turned[order], count), cluster(poles, count)[order])


def test_stray_joints_neither_make_a_set_nor_merge_two():
    poles, drawn = fisher_poles([(0, 60, 80, 90), (40, 60, 80, 50), (0, 0, 1e-3, 15)], 1)
    for count in (2, None):
        labels = cluster(poles, count)
        assert labels.max() == 1 and np.mean((labels == drawn)[drawn < 2]) > 0.97


def test_auto_finds_a_small_set_on_the_flank_of_a_large_one():
    poles, drawn = fisher_poles([(30, 70, 30, 1500), (70, 70, 100, 30)], 0)
    labels = cluster(poles)
    assert labels.max() == 1 and np.mean(labels[drawn == 1]) > 0.6


def test_an_oval_set_read_to_five_degrees_is_one_set():
    random = np.random.default_rng(2)
    angles = 5 * np.round(random.normal([100, 55], [14, 6], (3000, 2)) / 5)
    assert cluster(pole(*angles.T)).max() == 0


def test_every_set_asked_for_has_a_pole():
    poles = pole(np.array([10, 10, 10, 11, 12]), np.full(5, 50))
    assert cluster(poles, 3).tolist()[:3] == [0, 0, 0]
    assert np.bincount(cluster(poles, 3)).tolist() == [3, 1, 1]
    assert cluster(poles[:3], 2).tolist() == cluster(poles[:3]).tolist() == [0, 0, 0]


def test_a_hundred_among_a_hundred_thousand_in_little_memory():
    sets = [(30, 70, 40, 90_000), (120, 85, 40, 9_900), (250, 30, 100, 100)]
    poles, drawn = fisher_poles(sets, 0)
    labels, peak = with_peak_memory(cluster, poles)
    assert np.mean(labels == drawn) > 0.999 and np.mean(labels[drawn == 2] == 2) > 0.95
    assert peak < 20 * poles.nbytes
