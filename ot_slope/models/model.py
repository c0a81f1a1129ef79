"""The core of a model: its table of inputs, and its failure modes. The rest is `capabilities`."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar, Generic

from ot_slope.errors import StudyError
from ot_slope.inputs.table import AnyTable, Table
from ot_slope.methods.settings import Analysis
from ot_slope.models.capabilities import VariesInSpace
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import STEP, Kernel, LimitState
from ot_slope.probability.model_factor import factored
from ot_slope.probability.variables import Variables


@dataclass(frozen=True)
class FailureMode:
    kernel: Kernel
    unit: str = ""  # of R and S
    # Samples in a block, where they are costly: a tenth of a second's worth, for workers to share.
    block_size: int | None = None
    exact_gradient: bool = True  # False if the kernel cannot take Dual values
    step: float = STEP  # of its differences then, in standard deviations
    may_jump: bool = False  # whether its safety margin can pass zero by a jump


class Model(ABC, Generic[AnyTable]):
    table: ClassVar[type[Table]]

    def __init__(self, inputs: AnyTable, variables: Variables, analysis: Analysis) -> None:
        self.inputs, self.variables, self.analysis = inputs, variables, analysis
        self.warnings: list[str] = []
        self.prepare()
        _ = self.joint  # so that a mistake in it is raised with the others

    def prepare(self) -> None:
        """The work that all samples share. It raises StudyError for inputs that make no sense, adds
        its doubts about the others to `warnings`, and adds any variables before reading `joint`."""

    @cached_property
    def joint(self) -> Joint:
        return joint_of(self, self.variables)

    @abstractmethod
    def failure_modes(self) -> dict[str, FailureMode]:
        """By the name of each one's limit state."""

    @cached_property
    def limit_states(self) -> dict[str, LimitState]:
        return self.limit_states_of(self.failure_modes())

    def limit_states_of(self, modes: dict[str, FailureMode]) -> dict[str, LimitState]:
        states, analysis = {}, self.analysis
        for name, mode in modes.items():
            own = vars(replace(mode, kernel=factored(mode.kernel, analysis.model_factor)))
            states[name] = LimitState(name, joint=self.joint, margin=analysis.margin, **own)
        return states


def joint_of(model: Model, variables: Variables) -> Joint:
    """The distribution over which the model's limit states run."""
    if isinstance(model, VariesInSpace):
        return model.joint_in_space(variables)
    for name in variables.scales:
        raise StudyError(
            f"{name}: scale_of_fluctuation is for a layer of a slope, embankment or fem"
        )
    return variables.joint()
