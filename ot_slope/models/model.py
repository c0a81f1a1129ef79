"""What the runner asks of a model."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeAlias

from ot_slope.errors import StudyError
from ot_slope.inputs.quantity import Quantity, quantities_of
from ot_slope.inputs.table import AnyTable, Table
from ot_slope.methods import METHODS, Algorithm, MethodResult
from ot_slope.methods.settings import Analysis
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import Kernel, LimitState
from ot_slope.probability.variables import Definition, Variables
from ot_slope.workers.counts import WorkCounts


@dataclass(frozen=True)
class FigureData:
    """One of a model's own figures, as data: `FIGURES[kind]` in its figures.py draws it."""

    name: str
    kind: str
    caption: str
    data: dict[str, Any]
    each_case: bool = False  # the page shows every case's too


@dataclass(frozen=True)
class Export:
    """One of a model's own files. `content` is given a note to put in the file's first lines, and
    raises ImportError if the package's `extra` is not installed."""

    stem: str
    suffix: str
    content: Callable[[str], bytes]
    extra: str


# The methods' results, by limit state and then by method.
Results: TypeAlias = Mapping[str, Mapping[str, MethodResult]]


class Model(ABC, Generic[AnyTable]):
    """A checked `[model]` table with its variables. Inputs that make no sense raise StudyError."""

    table: ClassVar[type[Table]]
    methods: ClassVar[Mapping[str, type[Algorithm]]] = {}  # beside those that suit every model
    load_unit: ClassVar[str] = ""  # of R and S
    # Samples in a block, where they are costly: a tenth of a second's worth, for workers to share.
    block_size: int | None = None

    def __init__(self, inputs: AnyTable, variables: Variables, analysis: Analysis) -> None:
        self.inputs, self.variables, self.analysis = inputs, variables, analysis
        self.warnings: list[str] = []
        self.counts = WorkCounts()  # what its kernels recorded in the last run, on any worker
        self.joint = self.joint_of(variables)

    def joint_of(self, variables: Variables) -> Joint:
        """The distribution over which the limit states run."""
        for name in variables.scales:
            raise StudyError(
                f"{name}: scale_of_fluctuation is for a layer of a slope, embankment or fem"
            )
        return variables.joint()

    @classmethod
    def all_methods(cls) -> dict[str, type[Algorithm]]:
        """Those that a study of this model may name."""
        return {**METHODS, **cls.methods}

    @classmethod
    def quantities(
        cls, inputs: AnyTable, shared: Mapping[str, Definition]
    ) -> Iterable[tuple[str, str, Quantity]]:
        """Each physical scalar, with its key in the file and its name as an input."""
        return quantities_of(inputs, "model")

    @abstractmethod
    def kernels(self) -> dict[str, Kernel]:
        """The mechanics of each limit state, by name."""

    @cached_property
    def limit_states(self) -> dict[str, LimitState]:
        return {name: self.limit_state(name, kernel) for name, kernel in self.kernels().items()}

    def limit_state(self, name: str, kernel: Kernel) -> LimitState:
        return LimitState(
            name, kernel, self.joint, self.analysis.margin, block_size=self.block_size
        )

    def run_warnings(self) -> list[str]:
        """Those that its `counts` give."""
        return []

    def load_unit_of(self, name: str) -> str:
        """Of one limit state, where they differ."""
        return self.load_unit

    def details_of(self, name: str) -> dict[str, Any]:
        """The result's `details` for one limit state."""
        return {}

    def details(self) -> dict[str, Any]:
        """The result's `details` for the whole study."""
        return {}

    def findings(self, results: Results) -> dict[str, Any]:
        """Further `details` for the whole study, drawn from the methods' results."""
        return {}

    def fields(self) -> Any:
        """Arrays over a mesh, if the model has one."""
        raise StudyError("this model has no fields; they belong to the model fem")

    def drawings(self, results: Results, detailed: bool) -> list[FigureData]:
        """Asked for only when figures are wanted, so it may compute more; `detailed` is for the
        study as written, whose drawings go on the page, and allows the costly ones."""
        return []

    def affords_more_samples(self) -> bool:
        """Whether a figure may spend some thousands of evaluations after the run."""
        return True

    def exports(self) -> list[Export]:
        """Files to save beside the result."""
        return []
