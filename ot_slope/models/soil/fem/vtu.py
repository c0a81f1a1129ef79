"""The fields as a file for ParaView."""

import tempfile
from pathlib import Path

import numpy as np

from ot_slope.models.soil.fem.result_fields import Fields


@np.errstate(all="ignore")
def as_vtu(fields: Fields, note: str) -> bytes:
    """With `note` as a comment at its top. Raises ImportError without meshio."""
    import meshio

    def in_space(*columns: np.ndarray) -> np.ndarray:
        return np.column_stack([*columns, np.zeros(len(fields.nodes))])

    moving = "displacement_x", "displacement_y"
    at_nodes = {
        "displacement_mean": in_space(*map(fields.mean, moving)),
        "displacement_sd": in_space(*map(fields.sd, moving)),
    }
    in_cells: dict[str, np.ndarray] = {}
    for name in fields.names:
        if name not in moving:
            in_cells |= {f"{name}_mean": fields.mean(name), f"{name}_sd": fields.sd(name)}
    for name in fields.margins:
        in_cells |= {f"{name}_pf": fields.pf(name), f"{name}_dominant": fields.dominant(name)}
        if name != "tension":
            in_cells[f"{name}_factor_of_safety"] = fields.factor_of_safety(name)
    kind = "triangle6" if fields.elements.shape[1] == 6 else "triangle"
    cell_data = {name: [values] for name, values in in_cells.items()}
    mesh = meshio.Mesh(in_space(*fields.nodes.T), [(kind, fields.elements)], at_nodes, cell_data)
    with tempfile.TemporaryDirectory() as folder:  # meshio writes only to a named file
        path = Path(folder, "fields.vtu")
        mesh.write(path)
        declaration, rest = path.read_bytes().split(b"\n", 1)
    return b"\n".join([declaration, f"<!-- {note} -->".encode(), rest])
