import math
from typing import Annotated

import pytest

from ot_slope import StudyError
from ot_slope.inputs.quantity import Friction, quantities_of
from ot_slope.inputs.table import Count, DistinctNames, Name, Table, read_table


class Layer(Table):
    name: Name
    friction: Friction


class Section(Table):
    slices: Count = 50
    layers: Annotated[list[Layer], DistinctNames]


def mistakes(**section):
    with pytest.raises(StudyError) as caught:
        read_table(Section, section, "model")
    return caught.value.mistakes


def test_a_misspelt_key_is_one_mistake_and_not_also_a_missing_key():
    assert mistakes(layers=[{"name": "clay", "frction": 30}]) == (
        "model.layers[clay].frction: unknown key; did you mean 'friction'?",
    )


def test_all_mistakes_come_together_and_an_unnamed_entry_counts_from_one():
    assert mistakes(slices=2.5, layers=[{"friction": 30}]) == (
        "model.slices: must be a whole number, not 2.5",
        "model.layers[1].name: missing",
    )


def test_two_entries_cannot_share_a_name():
    (mistake,) = mistakes(layers=[{"name": "clay", "friction": 30}] * 2)
    assert "two entries are named 'clay'" in mistake


@pytest.mark.parametrize("friction", [True, [30], math.nan, math.inf, 10**400, -1, 90])
def test_a_quantity_is_a_possible_finite_number(friction):
    (mistake,) = mistakes(layers=[{"name": "clay", "friction": friction}])
    assert mistake.startswith("model.layers[clay].friction: must be")


def test_an_entrys_input_is_named_after_the_entry():
    section = read_table(Section, {"slices": 1e2, "layers": [{"name": "clay", "friction": 0}]})
    assert section.slices == 100
    assert [name for _, name, _ in quantities_of(section, "model")] == ["clay.friction"]
