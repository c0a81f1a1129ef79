"""Record a release, for the tests beside this file to hold every later one to.

    cd tests && PYTHON -B -m release.record

PYTHON is that of an environment with the release installed, and its extra `vtu`. The script makes
the folder `release/VERSION`. That folder is what the release promised, so it is never edited or
recorded again: a test that fails against it has found a broken promise.

Before recording, give whatever the release adds a place in `studies/`, in `COMMAND_LINES` or in
`python_api.py`. Drawing is most of the tests' time, so `studies/` reaches each kind of figure about
once. Those in `studies/undrawn/` are there for their keys and words, and have no report.
"""

import contextlib
import json
import shutil
import sys
import tempfile
import zipfile
from pathlib import Path

from release import python_api
from release.command import (
    COMMAND_LINES,
    command,
    contents,
    csv_rows,
    effects_of,
    help_rows,
    listed,
)
from release.results import ROWS, function_study, has_drawing
from release.study_keys import study_keys

import ot_slope

HERE = Path(__file__).parent


def record(target):
    studies = shutil.copytree(HERE / "studies", Path("studies").resolve())
    bundled, models, methods = listed()
    (studies / "templates").mkdir()
    for model in models:
        assert command("new", model, studies / "templates" / f"{model}.toml")[0] == 0
    pack(target / "studies.zip", studies)

    for kind, pattern in (("drawn", "*.toml"), ("undrawn", "undrawn/*.toml")):
        for path in studies.glob(pattern):
            file = path.relative_to(studies).as_posix()
            record_result(ot_slope.load(path), file, target / kind / f"{path.stem}.zip")
    record_result(function_study(), None, target / "drawn" / "function.zip")

    objects = python_api.owners(studies)
    commands = [name for name in help_rows() if not name.startswith("-")]
    with contextlib.chdir(studies):
        lines = [[line, effects_of(line)] for line in COMMAND_LINES]
    surface = {
        "python": {name: python_api.usage_of(name, objects) for name in python_api.public_names()},
        "help": {"": help_rows()}
        | {name: {row for row in help_rows(name) if row.startswith("-")} for name in commands},
        "command_lines": lines,
        "study_keys": study_keys(),
        "bundled": {name: set(ot_slope.load(name).limit_states) for name in bundled},
        "models": models,
        "methods": methods,
        "field_names": objects["fields"].names,
    }
    write_json(target / "surface.json", surface)


def record_result(study, file, archive):
    """The saved files, and in `expected.json` what this release makes of them."""
    saved, again = Path("saved", archive.stem), Path("again", archive.stem)
    fresh = study.run()
    fresh.save(saved, report=False)
    expected = {"study": file, "files": contents(saved.iterdir(), saved)}
    expected["csv"] = {path.name: csv_rows(path)[1] for path in saved.glob("*.csv")}

    is_drawn = archive.parent.name == "drawn"
    kept = {"result.json", "figures.json"} if is_drawn and file != "lone.toml" else {"result.json"}
    for path in saved.iterdir():
        if path.name not in kept:
            path.unlink()
    result = ot_slope.Result.load(saved)
    expected |= {"ok": result.ok, "rows": {name: getattr(result, name)() for name in ROWS}}
    if is_drawn:
        result.write_report(again)
        expected["report"] = contents(again.rglob("*"), again)
        stems = {path.stem for path in again.glob("figures/*")}
        expected["drawings"] = {name for name in stems if has_drawing(fresh, name)}
    write_json(saved / "expected.json", expected)
    pack(archive, saved)


def write_json(path, data):
    text = json.dumps(data, indent=1, sort_keys=True, ensure_ascii=False, default=sorted)
    path.write_text(text + "\n", encoding="utf-8")


def pack(archive, folder):
    """In an archive, the files are out of reach of formatters and of search and replace."""
    archive.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(archive, "w") as stream:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            entry = zipfile.ZipInfo(path.relative_to(folder).as_posix())
            stream.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED, 9)


def main():
    target = HERE / ot_slope.__version__
    if target.exists():
        sys.exit(f"{target.name} is recorded already, and a release's record never changes")
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        record(Path(scratch, "record"))
        shutil.copytree("record", target)


if __name__ == "__main__":
    main()
