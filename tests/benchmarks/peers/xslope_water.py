"""In xslope: a seepage solve on some 3,000 nodes, and a drawdown on one circle."""

import json
import tempfile
from functools import partial

import water_problems as own
from measuring import best_of
from xslope.advanced import rapid_drawdown
from xslope.fileio import load_slope_data, save_slope_data_to_xlsx
from xslope.mesh import build_mesh_from_polygons, get_material_polygons
from xslope.seep import build_seep_data, run_seepage_analysis
from xslope.slice import generate_slices


def model(ground, base, soil, **water):
    """xslope completes its inputs as it reads them from a workbook."""
    inputs = dict.fromkeys(("tcrack_depth", "tcrack_water", "k_seismic"), 0.0) | {
        "unit_system": "si",
        "gamma_water": 9.8023,
        "water_loads": "auto",
        "max_depth": base,
        "materials": [{"name": "soil", "option": "mc", "phi": own.FRICTION, "c": 0.0} | soil],
        "profile_lines": [{"mat_id": 0, "coords": ground}],
        "circles": [{"Xo": own.CENTRE[0], "Yo": own.CENTRE[1], "Depth": 0.0}],
    }
    with tempfile.TemporaryDirectory() as folder:
        save_slope_data_to_xlsx(inputs | water, f"{folder}/water.xlsx")
        return load_slope_data(f"{folder}/water.xlsx")


def seepage():
    soil = {"gamma": 16.0, "u": "none", "alpha": 0.0, "kr0": 1e-3, "h0": -0.3}
    soil |= dict.fromkeys(("k1", "k2"), own.PERMEABILITY)
    pool = {"head": own.POOL, "coords": [(0.0, 0.0), (2.5 * own.POOL, own.POOL)]}
    dam = model(
        own.DAM, 0.0, soil, seepage_bc={"specified_heads": [pool], "exit_face": own.DAM[2:]}
    )
    mesh = build_mesh_from_polygons(get_material_polygons(dam), 0.5, "tri3")
    data = build_seep_data(mesh, dam, check_inputs=False)
    timing = best_of(3, run=partial(run_seepage_analysis, data))["run"]
    assert timing.value["converged"]
    return {"seconds": timing.cpu, "nodes": len(mesh["nodes"])}


def drawdown(method):
    soil = {"gamma": own.UNIT_WEIGHT, "u": "piezo", "d": own.INTERCEPT, "psi": own.ANGLE}
    before, after = ([(0.0, y), (own.BANK[-1][0], y)] for y in own.LEVELS)
    bank = model(own.BANK, own.BASE, soil, piezo_line=before, piezo_line2=after)
    options = {"num_slices": own.SLICES, "debug": False, "check_inputs": False, "rapid": True}

    def solve():
        slices = generate_slices(bank, circle=bank["circles"][0], **options)[1][0]
        return rapid_drawdown(slices, method, 0)[1]["FS"]

    timing = best_of(7, run=solve)["run"]
    assert abs(timing.value - own.FACTORS[method]) < 0.012
    return {"seconds": timing.cpu}


if __name__ == "__main__":
    print(json.dumps({"seepage": seepage()} | {name: drawdown(name) for name in own.FACTORS}))
