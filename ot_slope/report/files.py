"""A result's files, each written whole or not at all."""

import contextlib
import csv
import io
import json
import os
import re
import tempfile
from collections.abc import Container, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ot_slope.errors import StudyError
from ot_slope.inputs.locale_names import check_spelling
from ot_slope.models.capabilities import Export
from ot_slope.report import csv_tables
from ot_slope.serialization import to_json
from ot_slope.study.result import StudyResult

RESULT_FILE, FIGURES_FILE, PAGE_FILE = "result.json", "figures.json", "report.html"
FIGURES_FOLDER = "figures"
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
                f'`{export.extra}`: pip install ".[{export.extra}]"'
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
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    try:
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise _unwritable(folder, error) from None


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all under temporary names first, so that a full disk spoils no earlier file."""
    drafts: dict[Path, Path] = {}
    try:
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = path.with_name(f".{path.name}.{os.getpid()}.part")
            drafts[path].write_bytes(content)
        for path, draft in drafts.items():
            draft.replace(path)
    except OSError as error:
        raise _unwritable(folder, error) from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


def remove_stale(folder: Path, current: Iterable[str] = ()) -> None:
    """An earlier run's page and figures would pass for this one's. Others' files are left."""
    kept = {folder / name for name in current}
    figures = (p for p in (folder / FIGURES_FOLDER).glob("*") if p.suffix in (".png", ".svg"))
    for path in {folder / PAGE_FILE, *figures} - kept:
        _remove_if_marked(path, FIGURE_MARK)


def write_result(folder: Path, result: StudyResult) -> None:
    """If it replaces another, that one's page, figures, sweep, design and model's files go too."""
    current, earlier = data_files(result), None
    with contextlib.suppress(OSError):
        earlier = (folder / RESULT_FILE).read_bytes()
    write_files(folder, current)
    if earlier == current[RESULT_FILE]:
        return
    remove_stale(folder)
    for name, (columns, _) in csv_tables.FILES.items():
        if name not in current:  # ours is known by its header
            _remove_if_marked(folder / name, ",".join(columns) + "\r\n")
    for path in folder.glob("*"):
        _remove_if_marked(path, _export_mark(path.name))


def remove_figures(folder: Path, stem: str) -> None:
    for suffix in (".png", ".svg"):
        _remove_if_marked(folder / f"{stem}{suffix}", FIGURE_MARK)


def _remove_if_marked(path: Path, mark: str) -> None:
    with contextlib.suppress(OSError):
        if not path.is_file():
            return
        with path.open("rb") as stream:
            ours = mark.encode(errors="replace") in stream.read(2048)
        if ours:
            path.unlink()


def _unwritable(folder: Path, error: OSError) -> StudyError:
    return StudyError(f"cannot write to this folder: {error.strerror}", source=str(folder))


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
