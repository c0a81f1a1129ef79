"""The kinematic check of 5,000 readings, with all their pairs, beside clustering 100,000."""

from functools import partial

import numpy as np
from clustering import SETS, fisher_poles, peak_mib
from measuring import best_of

from ot_slope.models.rock.survey.clustering import cluster
from ot_slope.models.rock.survey.kinematics import Zones, kinematic_check
from ot_slope.models.rock.survey.sets import FoundSet, Surveyed


def drawn(readings):
    return fisher_poles([(*each[:3], round(each[3] * readings)) for each in SETS], 0)


if __name__ == "__main__":
    sets = [FoundSet(str(i + 1), *each[:2], 0, 0, None, None, None) for i, each in enumerate(SETS)]
    survey = Surveyed(*drawn(5000), np.ones(5000), False, sets, [])
    check = partial(kinematic_check, survey, Zones(75, 20, 30, 20))
    found = best_of(3, check=check, clustering=partial(cluster, drawn(100_000)[0], 4))
    assert found["check"].value["wedge"]["of"] == 5000 * 4999 // 2
    print(f"check {found['check'].cpu:.2f} s and {peak_mib(check):.1f} MiB")
    print(f"clustering takes {found['clustering'].cpu / found['check'].cpu:.1f} times as long")
