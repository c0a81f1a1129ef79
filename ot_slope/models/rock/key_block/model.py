"""A limit state for each triple of joint sets."""

from functools import cached_property, partial
from itertools import combinations
from typing import Any

import numpy as np

from ot_slope.errors import StudyError
from ot_slope.models import capabilities
from ot_slope.models.capabilities import (
    HasDetails,
    HasFigures,
    HasLimitStateDetails,
    HasScopes,
    Results,
    Scope,
    WarnsOfResults,
)
from ot_slope.models.model import FailureMode, Model
from ot_slope.models.rock.key_block.blocks import Block, SharedNormals, VectorKernel, as_at_means
from ot_slope.models.rock.key_block.bolts import bolt_design, doubts, greatest_need
from ot_slope.models.rock.key_block.figure_data import bars, block_in_face, block_views, set_nets
from ot_slope.models.rock.key_block.inputs import MAX_SETS, KeyBlockInputs
from ot_slope.models.rock.key_block.joint_sets import specified_sets, surveyed_sets
from ot_slope.models.rock.key_block.scalar import Slide
from ot_slope.models.rock.survey.figure_data import kinematic_nets, survey_nets
from ot_slope.models.rock.survey.kinematics import MAX_PAIRED, Zones, kinematic_check
from ot_slope.models.rock.survey.sets import surveyed
from ot_slope.probability.limit_state import Kernel

_FISHER_SAMPLES = 40_000  # for P(B), which they give to about 1 %


class KeyBlocks(
    Model[KeyBlockInputs], HasDetails, HasLimitStateDetails, HasFigures, HasScopes, WarnsOfResults
):
    table = KeyBlockInputs

    def prepare(self) -> None:
        inputs, variables = self.inputs, self.variables
        self.survey = surveyed(inputs.survey) if inputs.survey else None
        if self.survey and inputs.friction:
            self.sets = surveyed_sets(self.survey, inputs.friction)
        else:
            self.sets = specified_sets(inputs)
        if len(self.sets) > MAX_SETS:
            raise StudyError(f"model.survey.sets: at most {MAX_SETS} sets can make blocks")
        triples = (Block(triple, inputs.face) for triple in combinations(self.sets, 3))
        self.blocks = {block.name: block for block in triples}
        self.slides = {name: Slide.of(block) for name, block in self.blocks.items()}
        if inputs.kinematics == "vector":
            for each in self.sets if self.blocks else ():
                each.pole.add_to(variables)
        else:
            self._refuse_random_orientations(inputs)
            for slide in {s.variable: s for s in self.slides.values() if s}.values():
                variables.add_normal(slide.variable, slide.plunge, slide.spread, "°")
        self.warnings += self.survey.warnings if self.survey else []
        if self.survey and self.zones and (count := len(self.survey.poles)) > MAX_PAIRED:
            self.warnings.append(
                f"the kinematic check of wedges is of a random sample: the pairs of {MAX_PAIRED:,} "
                f"of the {count:,} readings"
            )
        if inputs.bolts and self.analysis.model_factor:
            raise StudyError("model.bolts: their force would leave out analysis.model_factor")
        if inputs.bolts and any(
            s.friction.variables and not s.friction.variable for s in self.sets
        ):
            raise StudyError(
                "model.bolts: they need each friction angle as one variable, not an expression"
            )
        if not self.blocks:
            self.warnings.append("fewer than three sets make no block")

    def failure_modes(self) -> dict[str, FailureMode]:
        return {name: FailureMode(kernel, "× weight") for name, kernel in self._kernels().items()}

    def _kernels(self) -> dict[str, Kernel]:
        if self.inputs.kinematics == "scalar":
            return {
                n: slide or partial(as_at_means, self.blocks[n]) for n, slide in self.slides.items()
            }
        shared = SharedNormals()
        return {name: VectorKernel(b, shared) for name, b in self.blocks.items()}

    def scope_of(self, name: str) -> Scope:
        occurrence = self.block_details[name]["p_b_sampled"]
        return Scope(
            caveat="It is of one block, if that is present, and without bolts. The block's "
            f"occurrence P(B), {occurrence:.3g} per m³, is not multiplied in.{self._bolting}",
            of_system="Each block is taken as present, and without bolts; P(B) is left out."
            + self._bolting,
        )

    @cached_property
    def _bolting(self) -> str:
        if not (bolts := self.inputs.bolts):
            return ""
        doubted = [name for name, said in self._bolt_doubts.items() if said]
        return " " + greatest_need(self.bolts, doubted, bolts.target_beta)

    @cached_property
    def _bolt_doubts(self) -> dict[str, list[str]]:
        given = self.inputs, self.variables, self.analysis.seed
        return {n: list(doubts(b, self.bolts.get(n), *given)) for n, b in self.blocks.items()}

    def details_of(self, name: str) -> dict[str, Any]:
        return {"bolts": self.bolts[name]} if name in self.bolts else {}

    def details(self, results: Results) -> dict[str, Any]:
        found = self.survey.details() if self.survey else {}
        if self.survey and self.zones:
            found["kinematics"] = kinematic_check(self.survey, self.zones)
        return found | {"blocks": self.block_details, "ranking": self._ranking(results)}

    def warnings_after(self, results: Results, said: list[str]) -> list[str]:
        return said + [f"{n}: {doubt}" for n, own in self._bolt_doubts.items() for doubt in own]

    @cached_property
    def bolts(self) -> dict[str, dict[str, Any]]:
        given = self.inputs, self.variables, self.analysis.seed
        return {n: own for n, block in self.blocks.items() if (own := bolt_design(block, *given))}

    @cached_property
    def zones(self) -> Zones | None:
        face, friction, check = self.inputs.face, self.inputs.friction, self.inputs.kinematics_check
        if not (check and friction):
            return None
        return Zones(face.dip.mean, face.dip_direction.mean, friction.mean, check.lateral_limit)

    @cached_property
    def block_details(self) -> dict[str, dict[str, Any]]:
        rng = np.random.default_rng(self.analysis.seed)
        by_name = sorted(self.sets, key=lambda each: each.name)  # whatever their input order
        scores = {n: rng.standard_normal(_FISHER_SAMPLES) for s in by_name for n in s.pole.scores}
        normals = {each.name: each.pole.at(scores) for each in self.sets}
        return {
            name: block.details()
            | {"p_b_sampled": np.mean(np.multiply(*block.occurrence(block.pyramid({}, normals))))}
            | ({"weight": block.weight(self.inputs)} if self.inputs.height else {})
            for name, block in self.blocks.items()
        }

    def _ranking(self, results: Results) -> dict[str, list[str]]:
        """The blocks from most to least likely to appear, and to fail."""
        blocks = self.block_details
        ranking = {"by_p_b": sorted(blocks, key=lambda name: -blocks[name]["p_b_sampled"])}
        if any(result.pf is not None for found in results.values() for result in found.values()):
            pfs = {n: self._pfs(n, results) or [float(b.falls)] for n, b in self.blocks.items()}
            ranking["by_pf"] = sorted(blocks, key=pfs.__getitem__, reverse=True)
        return ranking

    def figure_data(self, results: Results, detailed: bool) -> list[capabilities.FigureData]:
        nets = survey_nets(self.survey, self.inputs.projection) if self.survey else []
        if self.survey and self.zones:
            nets += kinematic_nets(self.survey, self.zones, self.inputs.projection)
        nets += set_nets(self.inputs, self.sets, self.analysis.seed)
        if not self.blocks:
            return nets
        ranking = self._ranking(results)
        has_pf = "by_pf" in ranking
        names = ranking["by_pf" if has_pf else "by_p_b"]
        pfs = {name: next(iter(self._pfs(name, results)), None) for name in names}
        sheet = block_views([self.blocks[name] for name in names], "Pf" if has_pf else "P(B)")
        first = next((self.blocks[n] for n in names if self.blocks[n].sliding_on is not None), None)
        if first and self.inputs.height:
            nets.append(block_in_face(first, self.inputs, self.bolts.get(first.name, {})))
        return [*nets, sheet, bars(self.block_details, pfs)]

    def _pfs(self, name: str, results: Results) -> list[float]:
        """Sampling's first, then the other methods' to break ties."""
        found = sorted(
            results[name].values(), key=lambda r: (not r.pf_interval, not r.design_point)
        )
        return [result.pf for result in found if result.pf is not None]

    @staticmethod
    def _refuse_random_orientations(inputs: KeyBlockInputs) -> None:
        planes = {"model.face": inputs.face} | {f"model.sets[{s.name}]": s for s in inputs.sets}
        for key, plane in planes.items():
            if plane.dip.variables or plane.dip_direction.variables:
                raise StudyError(
                    f'{key}: kinematics = "scalar" takes its scatter from spread alone; '
                    'give fixed angles, or use "vector"'
                )


MODEL = KeyBlocks
