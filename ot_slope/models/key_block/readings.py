"""Orientations as geologists write them, read as poles."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.inputs.tabular.source import Source


def read_poles(source: Source, columns: Sequence[str] | None) -> tuple[np.ndarray, list[str]]:
    """(N, 3) upward unit normals (x east, y north, z up), and warnings about the file."""
    if not columns:
        raise StudyError(f"{source.file}: give `columns`")
    lines = [line.partition("#")[0] for line in Path(source.file).read_text().splitlines()]
    rows = [re.split(r"[,\s]+", line.strip()) for line in lines if line.strip()]
    read = {name: np.radians([float(row[i]) for row in rows]) for i, name in enumerate(columns)}
    dip = read["dip"]
    towards = read["strike"] + np.pi / 2 if "strike" in read else read["dip_direction"]
    east, north = np.sin(dip) * np.sin(towards), np.sin(dip) * np.cos(towards)
    return np.column_stack([east, north, np.cos(dip)]), []
