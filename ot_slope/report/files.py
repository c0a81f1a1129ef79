"""A result's files, each written whole or not at all."""

import contextlib
import csv
import io
import json
import os
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.inputs.locale_names import check_spelling
from ot_slope.models.capabilities import Export
from ot_slope.report import csv_tables
from ot_slope.serialization import to_json
from ot_slope.study.figure_data import StudyData
from ot_slope.study.result import StudyResult
from ot_slope.system import try_writing

RESULT_FILE, FIGURES_FILE, PAGE_FILE = "result.json", "figures.json", "report.html"
SLICES_FILE, FIGURES_FOLDER = "slices.csv", "figures"
FIGURE_MARK = "drawn by ot-slope"  # in the metadata of the page and of each figure
_FORMULA_STARTS = ("=", "+", "-", "@")


def as_json(value: Any) -> str:
    return json.dumps(to_json(value), indent=2, allow_nan=False)


def data_files(result: StudyResult) -> dict[str, bytes]:
    files = {RESULT_FILE: (as_json(result) + "\n").encode()}
    for name, (columns, rows_of) in csv_tables.FILES.items():
        if (rows := rows_of(result)) or name not in csv_tables.OPTIONAL:
            files[name] = as_csv(columns, rows)
    return files


def slice_files(data: StudyData | None) -> dict[str, bytes]:
    """Nothing for a model without slices."""
    rows = csv_tables.slice_rows(data)
    return {SLICES_FILE: as_csv(csv_tables.SLICE_COLUMNS, rows)} if rows else {}


def exported_files(exports: Iterable[tuple[str, Export]]) -> tuple[dict[str, bytes], list[str]]:
    """Each case's exports by file name, and a line for each kind that needs a missing extra."""
    files: dict[str, bytes] = {}
    lacking = []
    for case, export in exports:
        name = free_stem((export.stem, case and "case", case), export.suffix, files) + export.suffix
        try:
            files[name] = export.content(_export_mark(name))
        except ImportError:
            lacking.append(
                f"{export.stem}{export.suffix} was not written; for it, install ot-slope's extra "
                f'`{export.extra}`: pip install "ot-slope[{export.extra}]"'
            )
    return files, list(dict.fromkeys(lacking))


def _export_mark(name: str) -> str:
    """It holds the name, so that a copy which the user has renamed is no longer ours."""
    return f"written by ot-slope as {name};"


def free_stem(words: Iterable[str], suffix: str, taken: Container[str], folder: str = "") -> str:
    """Safe on every file system, including those that ignore case or take only ASCII."""
    wanted = "-".join(filter(None, words)).lower()
    stem = folder + re.sub(r"[^a-z0-9_+]+", "-", wanted)[:60].strip("-")
    name, number = stem, 1
    while name + suffix in taken:
        number += 1
        name = f"{stem}-{number}"
    return name


def check_writable(folder: Path) -> None:
    """Find out before the computing starts, and leave nothing behind."""
    check_spelling(folder, str(folder))
    try:
        try_writing(next(path for path in (folder, *folder.parents) if os.path.lexists(path)))
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_files(folder: Path, files: Mapping[str, bytes], stale: Iterable[Path] = ()) -> None:
    """All or nothing, with the `stale` files removed: neither a full disk nor a file that another
    program holds open leaves two runs mixed."""
    new = {folder / name: _beside(folder / name, "part") for name in files}
    moves, done, held = (
        [(path, _beside(path, "old")) for path in (*new, *stale) if path.is_file()],
        [],
        None,
    )
    try:
        for draft, content in zip(new.values(), files.values(), strict=True):
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(content)
        for source, target in [*moves, *((draft, path) for path, draft in new.items())]:
            held = target if target in new else source
            source.replace(target)
            done.append((source, target))
    except BaseException as error:
        for source, target in reversed(done):
            with contextlib.suppress(OSError):
                target.replace(source)
        if isinstance(error, OSError):
            raise _unwritable(folder, error, held) from None
        raise
    else:
        _remove(old for _, old in moves)
    finally:
        _remove(new.values())


def _beside(path: Path, kind: str) -> Path:
    return path.with_name(f".{path.name}.{os.getpid()}.{kind}")


def _remove(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):
            path.unlink()


def stale_figures(folder: Path, current: Iterable[str] = ()) -> list[Path]:
    """An earlier run's page and figures would pass for this one's. Others' files are left."""
    figures = (p for p in (folder / FIGURES_FOLDER).glob("*") if p.suffix in (".png", ".svg"))
    found = {folder / PAGE_FILE, *figures} - {folder / name for name in current}
    return [path for path in found if _is_marked(path, FIGURE_MARK)]


def write_result(folder: Path, result: StudyResult) -> None:
    """If it replaces another, that one's page, figures, further tables and model's files go too."""
    current, earlier, stale = data_files(result), None, []
    with contextlib.suppress(OSError):
        earlier = (folder / RESULT_FILE).read_bytes()
    if earlier != current[RESULT_FILE]:
        marks = {path.name: _export_mark(path.name) for path in folder.glob("*")}
        # One of our tables is known by its header.
        headers = {name: own[0] for name, own in csv_tables.FILES.items()}
        headers[SLICES_FILE] = csv_tables.SLICE_COLUMNS
        marks |= {name: ",".join(columns) + "\r\n" for name, columns in headers.items()}
        stale = [
            folder / n for n in marks.keys() - current.keys() if _is_marked(folder / n, marks[n])
        ]
        stale += stale_figures(folder)
    write_files(folder, current, stale)


def remove_figures(folder: Path, stem: str) -> None:
    paths = (folder / f"{stem}{suffix}" for suffix in (".png", ".svg"))
    _remove(path for path in paths if _is_marked(path, FIGURE_MARK))


def _is_marked(path: Path, mark: str) -> bool:
    with contextlib.suppress(OSError):
        if path.is_file():
            with path.open("rb") as stream:
                return mark.encode(errors="replace") in stream.read(2048)
    return False


def _unwritable(folder: Path, error: OSError, file: Path | None = None) -> StudyError:
    cause = f"cannot write to this folder: {error.strerror}"
    if file:
        cause = f"cannot replace {file.name}: {error.strerror}; close any program that has it open"
    return StudyError(cause, source=str(folder))


def as_csv(columns: Sequence[str], rows: Iterable[csv_tables.Row]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(columns)
    writer.writerows([_inert(row[column]) for column in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")  # Excel needs the mark to read UTF-8


def _inert(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    is_formula = isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS)
    return f"'{cell}" if is_formula else cell
