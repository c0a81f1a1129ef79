"""What a model counts as it works."""

from collections import Counter
from dataclasses import dataclass, field


@dataclass(eq=False)
class Ledger:
    """A worker's copy starts blank, and its entries come back with each result. Whole-number sums
    and maxima do not depend on their order, so neither do they on who computed what."""

    sums: Counter[str] = field(default_factory=Counter)
    peaks: dict[str, float] = field(default_factory=dict)

    def peak(self, name: str, value: float) -> None:
        self.peaks[name] = max(value, self.peaks.get(name, value))

    def add(self, other: "Ledger") -> None:
        self.sums.update(other.sums)
        for name, value in other.peaks.items():
            self.peak(name, value)

    def take(self) -> "Ledger":
        """The entries so far, leaving this one blank."""
        taken = Ledger(self.sums, self.peaks)
        self.sums, self.peaks = Counter(), {}
        return taken
