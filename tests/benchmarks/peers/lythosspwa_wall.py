"""lythosspwa's staged beam-on-springs analysis of its own default wall, with two anchors."""

import copy
import json

from lythosspwa.analysis_engine import AnalysisEngine, RetainingWall
from lythosspwa.beam_spring import BeamSpringAnalysis
from lythosspwa.config import DEFAULT_CONFIG
from measuring import best_of

if __name__ == "__main__":
    wall = RetainingWall(copy.deepcopy(DEFAULT_CONFIG))
    engine = AnalysisEngine(wall)
    engine.run()
    timing = best_of(15, run=lambda: BeamSpringAnalysis(wall, engine).run())["run"]
    print(json.dumps({"seconds": timing.cpu / len(timing.value["stages"])}))
