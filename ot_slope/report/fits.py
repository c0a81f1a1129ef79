"""What `ot-slope fit` prints. It is TOML throughout, with the findings as comments."""

import numpy as np

from ot_slope.probability.goodness_of_fit import LEVEL
from ot_slope.study.fits import Fits, FittedColumn
from ot_slope.study.writing import as_toml_value

_TAILS = "  Those that fit differ in their tails, which decide a small Pf: try more than one."


def fits_text(fits: Fits, encoding: str) -> str:
    """Letters that `encoding` lacks are escaped, as TOML allows."""
    notes = [
        "A2 is the Anderson-Darling statistic (smaller fits better), p its p-value.",
        "The last two columns are the values that 0.1 % lie under, and over.",
        "",
    ]
    notes += [line for column in fits.columns.values() for line in (*_ranking(column), "")]
    notes += [f"Not fitted: column {text}" for text in fits.left_out] + [""] * bool(fits.left_out)
    if fits.pairs:
        notes.append("Pearson's correlations")
    for pair in fits.pairs:
        verdict = "" if pair.significant else ", not significant"
        notes.append(f"  {pair.rho:6.3f}  {' and '.join(pair.names)} ({pair.count} rows{verdict})")
    lines = [f"# {note}" if note else "" for note in notes] + [""] * bool(fits.pairs)
    lines.append("[variables]")
    for name, column in fits.columns.items():
        key = name if name.isascii() else as_toml_value(name)
        lines.append(f"{key} = {as_toml_value(column.written)}")
    for pair in fits.usable:
        lines += ["", "[[correlation]]"]
        lines += [f"{key} = {as_toml_value(value)}" for key, value in pair.written.items()]
    return "\n".join("".join(_escaped(letter, encoding) for letter in line) for line in lines)


def _ranking(column: FittedColumn) -> list[str]:
    sample, scale = np.array(column.origin.sample), column.origin.scale
    head = (
        f"Column {column.label}{f' times {scale:g}' if scale else ''}: {len(sample)} values, "
        f"mean {sample.mean():.4g}, sd {sample.std(ddof=1):.4g}"
    )
    rows = (
        f"  {dist:12}{statistic:8.2f}{p_value:7.3f}"
        + "".join(f"{x:11.4g}" for x in column.tails[dist])
        + "  poor fit" * (p_value <= LEVEL)
        for dist, (statistic, p_value) in column.ranking.items()
    )
    return [head, f"  {'dist':12}{'A2':>8}{'p':>7}{'low':>11}{'high':>11}", *rows] + [
        _TAILS
    ] * column.tail_decides


def _escaped(letter: str, encoding: str) -> str:
    if letter.isprintable() and letter.encode(encoding, "ignore").decode(encoding) == letter:
        return letter
    return f"\\u{ord(letter):04x}" if ord(letter) < 0x10000 else f"\\U{ord(letter):08x}"
