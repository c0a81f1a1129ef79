import pytest
from support.models import EVERY_INPUT_RANDOM

from ot_slope import Study


@pytest.mark.parametrize("name", ["slope", "embankment"])
def test_a_model_of_slices_can_be_printed_and_hashed(name):
    tables = next(row for row in EVERY_INPUT_RANDOM.values() if row["model"]["type"] == name)
    model = Study.from_dict(tables)._base.model
    assert type(model).__name__ in repr(model) and model in {model}
