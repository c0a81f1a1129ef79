"""What a model may offer beyond its failure modes. It opts in by inheriting from these."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self, TypeAlias

from ot_slope.methods import METHODS, Algorithm, MethodResult
from ot_slope.probability.joint import Joint
from ot_slope.probability.limit_state import Kernel
from ot_slope.probability.variables import Definition, Variables
from ot_slope.workers.counts import WorkCounts

# The methods' results, by limit state and then by method; the whole slope's is among them.
Results: TypeAlias = Mapping[str, Mapping[str, MethodResult]]


class HasDetails(ABC):
    @abstractmethod
    def details(self, results: Results) -> dict[str, Any]:
        """The result's `details` for the whole study."""


class HasLimitStateDetails(ABC):
    @abstractmethod
    def details_of(self, name: str) -> dict[str, Any]:
        """The result's `details` for one limit state."""


@dataclass(frozen=True)
class FigureData:
    """The numbers of one of a model's own figures: `FIGURES[kind]` in its figures.py draws them."""

    name: str
    kind: str
    caption: str
    data: dict[str, Any]
    each_case: bool = False  # the page shows every case's too


class HasFigures(ABC):
    @abstractmethod
    def figure_data(self, results: Results, detailed: bool) -> list[FigureData]:
        """Asked for only when figures are wanted, so it may compute more. `detailed` is for the
        base case, whose figures all go on the page, and allows the costly ones."""


@dataclass(frozen=True)
class SliceTable:
    """One surface at the means."""

    rows: list[dict[str, Any]]  # keyed by the columns of slices.csv
    by_forces: bool  # whether F follows from the horizontal forces, and not from the moments
    is_corrected: bool  # whether that F is then multiplied by Janbu's correction
    notes: list[str]  # how its method finds the rows
    model_factor: float | None = None  # its mean

    @property
    def at_supports(self) -> list[bool]:
        """Which slices are the very thin ones on which supports act."""
        least = 1e-5 * sum(row["base_length"] for row in self.rows)
        return [row["base_length"] < least for row in self.rows]


class HasSlices(ABC):
    @abstractmethod
    def slice_tables(self) -> dict[str, SliceTable]:
        """By limit state."""


class HasCostlySamples(ABC):
    @abstractmethod
    def affords_more_samples(self) -> bool:
        """Whether a figure may spend some thousands of evaluations after the run."""


@dataclass(frozen=True)
class Export:
    """One of a model's own files. `content` is given a note to put in the file's first lines, and
    raises ImportError if the package's `extra` is not installed."""

    stem: str
    suffix: str
    content: Callable[[str], bytes]
    extra: str


class HasExports(ABC):
    @abstractmethod
    def exports(self) -> list[Export]:
        """Files to save beside the result."""


@dataclass(frozen=True)
class Scope:
    """What a limit state's figures are of, for the summary. It leaves out a `local` one, such as
    overstress at a point, and a `repeated` one, whose failures another includes."""

    role: Literal["ultimate", "serviceability", "local", "repeated"] = "ultimate"
    factor_by: str | None = None  # the method of slices
    caveat: str = ""  # a sentence to stand beside its Pf
    of_system: str = ""  # the same, for a system of such limit states
    doubt: str = ""  # a sentence on why no figure of it can meet a target
    # The key and the label of special samples that fail it for another cause than its own.
    other_cause: tuple[str, str] | None = None
    beside: str = ""  # a sentence for its own table of methods, whatever the summary quotes


class HasScopes(ABC):
    @abstractmethod
    def scope_of(self, name: str) -> Scope: ...


class HasWholeSlope(ABC):
    whole_slope: ClassVar[type[Algorithm]]  # it gives a `WholeSlopeResult`

    @abstractmethod
    def searched(self) -> list[str]:
        """The limit states whose surface is only the critical one of many."""

    @abstractmethod
    def least_kernel(self, name: str, seed: int) -> Kernel:
        """For one of those: each sample's least factor of safety, with any model factor."""


class HasStages(ABC):
    @abstractmethod
    def failure_modes_until(self, stage: int | None) -> dict[str, Any]:
        """The `FailureMode`s of the structure as it stood after that stage, counted from 1, or
        after the last. StudyError if there is no such stage."""


class WarnsOfChanges(ABC):
    @abstractmethod
    def warnings_against(self, base: Self) -> list[str]:
        """Of what a case or a sweep has changed from the base case, perhaps unawares."""


class WarnsOfResults(ABC):
    @abstractmethod
    def warnings_after(self, results: Results, said: list[str]) -> list[str]:
        """Those to give in place of what the methods `said`."""


class CountsItsWork(ABC):
    counts = WorkCounts()  # what its kernels recorded in the last run, on any worker

    @abstractmethod
    def run_warnings(self) -> list[str]:
        """Those that its `counts` give."""


class HasOwnMethods:
    own_methods: ClassVar[tuple[type[Algorithm], ...]]  # beside those that suit every model


def methods_of(model: type) -> dict[str, type[Algorithm]]:
    """Those that a study of this kind of model may name."""
    own = model.own_methods if issubclass(model, HasOwnMethods) else ()
    return METHODS | {method.name: method for method in own}


class TakesVariablesByName:
    """Its inputs are the entries of `[variables]`, and not keys of its own table."""

    @classmethod
    def check_names(cls, inputs: Any, shared: Mapping[str, Definition]) -> None:
        """Raises StudyError unless `shared` has those that it needs."""


class VariesInSpace(ABC):
    @abstractmethod
    def joint_in_space(self, variables: Variables) -> Joint:
        """Their joint distribution, in which one variable may have a value for each place."""
