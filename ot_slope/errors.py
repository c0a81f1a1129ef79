"""The two exceptions that callers see, and the wording that their messages share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Any

MAX_SHOWN = 50  # mistakes in a message


class StudyError(ValueError):
    """Bad input. The message names the file, the key and the cause of each mistake."""

    def __init__(self, *mistakes: str, source: str = "") -> None:
        super().__init__(*mistakes)
        self.mistakes = mistakes
        self.source = source

    def __str__(self) -> str:
        lead = f"{self.source}: " if self.source else ""
        if len(self.mistakes) == 1:
            return lead + self.mistakes[0]
        more = ["…"] * (len(self.mistakes) > MAX_SHOWN)
        count = f"{lead}{'at least ' * len(more)}{len(self.mistakes)} mistakes"
        return "\n  ".join([count, *self.mistakes[:MAX_SHOWN], *more])


@contextmanager
def located(place: str) -> Iterator[None]:
    """A StudyError from the block is located in `place`: a file, or a case of a study."""
    try:
        yield
    except StudyError as error:
        source = ": ".join(part for part in (place, error.source) if part)
        raise StudyError(*error.mistakes, source=source) from None


def cause_of(error: Exception) -> str:
    """Why a calculation failed; what a user's function raised is named by its kind."""
    return str(error) if isinstance(error, AnalysisError) else f"{type(error).__name__}: {error}"


class Mistakes:
    """Gathers the mistakes of several checks, so that a user meets them all at once."""

    def __init__(self) -> None:
        self.found: list[str] = []

    @contextmanager
    def gathering(self, place: str = "") -> Iterator[None]:
        """Notes a StudyError from the block, under `place`, leaving out repeats."""
        try:
            yield
        except StudyError as error:
            lead = "".join(f"{part}: " for part in (place, error.source) if part)
            known = set(self.found)
            self.found += [lead + text for text in error.mistakes if text not in known]

    @property
    def are_many(self) -> bool:
        """More than a message shows, so that a long search may stop."""
        return len(self.found) > MAX_SHOWN

    def raise_any(self) -> None:
        if self.found:
            raise StudyError(*self.found)


class AnalysisError(RuntimeError):
    """A calculation on valid input gave no answer that can be trusted."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a misspelling or the start of."""
    by_lower = {name.lower(): name for name in known}
    close = get_close_matches(word.lower(), by_lower, n=1)
    longer = [name for name in by_lower if len(word) > 2 and word.lower() in name]
    return next((by_lower[name] for name in close + longer), None)


def suggest(word: str, known: Iterable[str], most: int = 1) -> str:
    """The end of a message about an unknown word: the `most` nearest, else all known ones."""
    names = list(known)
    near: list[str] = []
    while len(near) < most and (match := nearest(word, (n for n in names if n not in near))):
        near.append(match)
    if near:
        *others, last = map(repr, sorted(near))
        return f"did you mean {', '.join(others)}{' or ' * bool(others)}{last}?"
    if not names:
        return "none is defined"
    return "choose from " + ", ".join(names[:20]) + (", …" if len(names) > 20 else "")


def shown(value: Any) -> str:
    """A value as its author would recognise it, cut short if it is long."""
    text = str(value).lower() if isinstance(value, bool) else repr(value)
    return text if len(text) <= 60 else text[:59] + "…"


def first_few(names: list[str], most: int) -> str:
    """With a count of the rest; a blank name is not shown."""
    rest = len(names[most:])
    return ", ".join(filter(None, names[:most])) + f" and {rest} more" * bool(rest)
