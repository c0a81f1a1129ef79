"""The data of a survey's stereonets."""

from typing import Any

import numpy as np

from ot_slope.models.capabilities import FigureData
from ot_slope.models.rock.joints.figure_data import net, plane
from ot_slope.models.rock.joints.projection import Projection, density, projected
from ot_slope.models.rock.survey.kinematics import PARALLEL, Zones
from ot_slope.models.rock.survey.sets import Surveyed

_MAX_DOTS = 2000


def survey_nets(survey: Surveyed, projection: Projection) -> list[FigureData]:
    count = len(survey.poles)
    which = f"{_MAX_DOTS:,} of the {count:,}" if count > _MAX_DOTS else f"the {count:,}"
    caption = f"The poles of {which} readings, coloured by set, and each set's mean."
    poles = net("poles", caption, projection, joints=_readings(survey, projection))
    caption = "Density of the poles as read, in multiples of a uniform one, and each set's mean."
    joints = [plane(each.name, each.pole) for each in survey.sets]
    contours = density(survey.poles, projection).round(2)
    return [poles, net("density", caption, projection, joints=joints, density=contours)]


def kinematic_nets(survey: Surveyed, zones: Zones, projection: Projection) -> list[FigureData]:
    outlines = {mode: projected(each, projection) for mode, each in zones.outlines().items()}
    face = [{"name": "face", "dip": zones.dip, "dip_direction": zones.dip_direction}]
    given = f"The friction angle is {zones.friction:.3g}°"
    caption = (
        "A joint whose pole lies in a shaded zone can slide or topple out of the face. "
        f"{given}, and the lateral limit {zones.lateral_limit:g}°."
    )
    of_poles = {mode: outline for mode, outline in outlines.items() if mode != "wedge"}
    joints = _readings(survey, projection)
    poles = net(
        "kinematic-poles", caption, projection, joints=joints, surfaces=face, zones=of_poles
    )
    first, second = np.random.default_rng(0).choice(survey.poles, (2, _MAX_DOTS))
    lines = np.cross(first, second)
    lines = lines[(lines**2).sum(axis=1) > PARALLEL]
    caption = (
        f"Lines of intersection of {len(lines):,} pairs of readings, taken at random. Along one in "
        f"the shaded zone a wedge can slide out of the face. {given}."
    )
    wedges = net(
        "kinematic-wedges",
        caption,
        projection,
        joints=[plane(each.name, each.pole, circle=True) for each in survey.sets],
        surfaces=face,
        zones={mode: outline for mode, outline in outlines.items() if mode == "wedge"},
        lines=projected(lines / np.linalg.norm(lines, axis=1, keepdims=True), projection).round(3),
    )
    return [poles, wedges]


def _readings(survey: Surveyed, projection: Projection) -> list[dict[str, Any]]:
    # At random, as every n-th line could fall in step with the order of the file.
    shown = np.random.default_rng(0).permutation(len(survey.poles))[:_MAX_DOTS]
    dots, labels = projected(survey.poles[shown], projection).round(3), survey.labels[shown]
    return [plane(s.name, s.pole, poles=dots[labels == i]) for i, s in enumerate(survey.sets)]
