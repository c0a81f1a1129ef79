"""Uses each library once, to show that the lowest version allowed of it works."""

import pkgutil
from importlib import import_module
from pathlib import Path

import ezdxf
from distributed import Client

import ot_slope

for module in pkgutil.walk_packages(ot_slope.__path__, "ot_slope."):
    import_module(module.name)

drawing = ezdxf.new(units=6)
ground = [(-40, 0), (-21, 0), (0, 7), (5, 7), (24, 0), (50, 0)]
drawing.modelspace().add_lwpolyline(ground)
drawing.saveas(file := str(Path("ground.dxf").resolve()))
changes = {"ground": {"file": file}, "fragility": None, "analysis.methods": []}
dyke = ot_slope.load("river-dyke", changes).run()
assert abs(dyke.summary["factor_of_safety"] - 1.29) < 0.015

options = {"processes": False, "n_workers": 1, "dashboard_address": None}
with Client(**options) as client:
    assert "status" in next(iter(client.scheduler_info(n_workers=-1)["workers"].values()))
    block = ot_slope.load("rigid-block", {"analysis.samples": 10_000}).run(executor=client)
assert block.ok
block.save("block")
