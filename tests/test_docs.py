"""The manual's examples run, its tables agree with the code, and its links lead somewhere."""

import inspect
import re
import tomllib
from pathlib import Path
from typing import get_args

import pytest
from support.command import command
from support.pages import words

import ot_slope
from ot_slope.cli import app
from ot_slope.inputs.distribution import Distribution
from ot_slope.inputs.hazard import HazardCurve
from ot_slope.inputs.line import LineFile
from ot_slope.inputs.measured import Measurements
from ot_slope.inputs.quantity import Measure
from ot_slope.inputs.table import Table
from ot_slope.methods import METHODS
from ot_slope.methods.settings import Analysis
from ot_slope.models import MODELS
from ot_slope.models.formula.inputs import ResistanceAndLoad
from ot_slope.models.soil.section.inputs import SectionInputs
from ot_slope.probability.variables import Correlation
from ot_slope.report import csv_tables
from ot_slope.study.document import Design, Document, Fragility, Observation, Sweep

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]
MODEL_PAGES = {name: f"docs/models/{name.replace('_', '-')}.md" for name in MODELS}
LESSONS = [page for page in PAGES if re.match(r"docs/course/\d", page)]  # test_course.py runs them
MANY_SECTIONS = "docs/jobs/many-sections.md"
SCRIPTS = [page for page in PAGES if page not in (*LESSONS, MANY_SECTIONS)]
JOBS = [page for page in PAGES if page.startswith("docs/jobs/") and page != MANY_SECTIONS]
REQUIRED, IN_WORDS = "required", "a default in words"


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", text_of(page), flags=re.M | re.S)


def part(page, heading):
    """The text under a second-level heading."""
    return text_of(page).split(f"\n## {heading}\n")[1].split("\n## ")[0]


def rows(text, first_heading):
    """Of the tables whose first column has that heading, each as a dict by heading."""
    for table in re.findall(r"(?:^\|.*\n)+", text, flags=re.M):
        header, _, *body = (
            [cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()
        )
        if header[0] == first_heading:
            yield from (dict(zip(header, cells, strict=True)) for cells in body)


def names(text):
    """What each span of code begins with: `a/B` and `a(b)` give a."""
    return [re.match(r"[\w.-]*", code)[0] for code in re.findall(r"`([^`]+)`", text)]


def listed(text, heading):
    return {name for row in rows(text, heading) for name in names(row[heading])}


@pytest.mark.parametrize("page", [page for page in SCRIPTS if blocks(page, "python")])
def test_python_examples_run_and_print_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    pattern = r"^```python\n(.*?)^```$(?:\s+```text\n(.*?)^```$)?"
    for number, (code, shown) in enumerate(re.findall(pattern, text_of(page), re.M | re.S), 1):
        exec(compile(code, f"{page}, example {number}", "exec"), namespace)
        printed = capsys.readouterr().out
        if shown:
            assert printed == shown


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "toml") and p not in JOBS])
def test_toml_examples_parse_and_whole_studies_load(page):
    for tables in map(tomllib.loads, blocks(page, "toml")):
        if "type" in tables.get("model", {}):
            assert ot_slope.Study.from_dict(tables).limit_states


@pytest.mark.parametrize("page", JOBS)
def test_a_job_loads_and_quotes_its_factor_of_safety(page):
    (study,) = map(tomllib.loads, blocks(page, "toml"))
    states = ot_slope.Study.from_dict(study).limit_states.values()
    least = min(state.respond(state.joint.means[None]).first_factor for state in states)
    assert f"| {least:.3f} |" in part(page, "Read the answer")


def test_the_worst_of_the_many_sections_is_as_shown(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    define, run = blocks(MANY_SECTIONS, "python")
    exec(f"{define}\nsections = sections[sections.chainage == 460]\n{run}", {})
    printed, shown = capsys.readouterr().out, blocks(MANY_SECTIONS, "text")[0]
    assert printed.splitlines()[1:] == shown.splitlines()[1:3]


def test_the_readme_shows_what_the_command_prints():
    shown = words(blocks("README.md", "text")[0])
    assert shown == words(command("run", "till-over-clay").out)[-len(shown) :]


def parts_of(annotation):
    yield annotation
    for inner in get_args(annotation):
        yield from parts_of(inner)


def keys_read_by(table, prefix="", nested=True):
    """Each dotted key's default, and its unit if it may be random."""
    keys = {}
    for name, field in table.model_fields.items():
        parts = [*parts_of(field.annotation), *field.metadata]
        unit = next((each.unit for each in parts if isinstance(each, Measure)), None)
        default = REQUIRED if field.is_required() else field.default
        is_empty = field.default_factory or default in (None, "", [], {})
        keys[prefix + name] = (IN_WORDS if is_empty else default, unit)
        for inner in parts if nested else ():
            if type(inner) is type(Table) and issubclass(inner, Table):
                keys |= keys_read_by(inner, f"{prefix}{name}.")
    return keys


def default_in(cell):
    try:
        return tomllib.loads(f"default = {cell.strip('`')}")["default"]
    except tomllib.TOMLDecodeError:
        return cell if cell in (REQUIRED, "") else IN_WORDS


def keys_shown_in(text):
    return {
        key: (default_in(row["Default"]), row.get("Unit", "") if random else None)
        for row in rows(text, "Key")
        if "Default" in row
        for key, random in re.findall(r"`([^`]+)`( †)?", row["Key"])
    }


@pytest.mark.parametrize("model", MODELS)
def test_a_model_page_gives_the_keys_that_the_model_reads(model):
    table = MODELS[model].model.table
    read, shown = keys_read_by(table), keys_shown_in(part(MODEL_PAGES[model], "Keys"))
    if issubclass(table, SectionInputs):
        for page in ("section", "strength", "water"):
            shown = keys_shown_in(part(f"docs/models/{page}.md", "Keys")) | shown
    if model == "formula":  # a validator reads this table, so no annotation leads to it
        read |= keys_read_by(ResistanceAndLoad, "limit_states.")
    assert shown == read


@pytest.mark.parametrize("model", MODELS)
def test_a_model_page_has_its_drawing_and_its_limits(model):
    page = MODEL_PAGES[model]
    assert f"]({Path(page).stem}.png)" in text_of(page)
    assert f'"{Path(page).stem}": (' in text_of("docs/models/draw.py")
    assert part(page, "Assumptions and limits").strip()


@pytest.mark.parametrize(
    ("page", "heading", "table"),
    [
        ("study-file", "The top level", Document),
        ("study-file", "Random variables", Distribution),
        ("study-file", "Correlation", Correlation),
        ("study-file", "`[analysis]`", Analysis),
        ("design", "`[sweep]`", Sweep),
        ("design", "`[design]`", Design),
        ("design", "`[fragility]`", Fragility),
        ("observations", "Keys", Observation),
    ],
)
def test_the_other_tables_of_a_study_have_their_keys(page, heading, table):
    assert keys_shown_in(part(f"docs/{page}.md", heading)) == keys_read_by(table, nested=False)


def test_every_distribution_is_listed():
    cells = " ".join(row["`dist`"] for row in rows(text_of("docs/study-file.md"), "`dist`"))
    families = get_args(Distribution.model_fields["dist"].annotation)
    assert set(re.findall(r'"(\w+)"', cells)) == set(families)


def test_the_keys_that_name_a_file_of_data_are_given():
    text = text_of("docs/tables.md")
    read = {key for table in (Measurements, HazardCurve, LineFile) for key in table.model_fields}
    assert listed(text, "Key") <= read <= set(names(re.sub(r"(?s)```.*?```", "", text)))


def test_every_method_is_described():
    text = part("docs/methods.md", "Which to use")
    assert listed(text, "Method") == set(METHODS)
    assert {name for model in MODELS for name in MODELS[model].own_methods} <= set(names(text))


def test_the_result_page_gives_every_key_of_a_method():
    fields = inspect.signature(ot_slope.MethodResult).parameters
    written = ot_slope.MethodResult(**dict.fromkeys(fields, 1)).to_dict()
    assert listed(part("docs/result.md", "A method"), "Key") == set(written)


def test_the_result_page_says_which_method_gives_which_key():
    changes = {"analysis.methods": list(METHODS), "analysis.samples": 2000, "analysis.budget": 40}
    data = ot_slope.load("rigid-block", changes).run().to_dict()
    state = data["limit_states"]["sliding"]
    assert set(data) <= listed(part("docs/result.md", "The study"), "Key")
    assert set(state) <= listed(part("docs/result.md", "A limit state"), "Key")
    for method, found in state["methods"].items():
        promised = {
            key
            for row in rows(part("docs/result.md", "A method"), "Key")
            if (method in names(row["From"])) != row["From"].startswith("all")
            for key in names(row["Key"])
        }
        assert found["status"] == "ok" and set(found) <= promised, method


@pytest.mark.parametrize(
    ("file", "columns"),
    [
        ("methods.csv", csv_tables.METHOD_COLUMNS),
        ("importance.csv", csv_tables.IMPORTANCE_COLUMNS),
        ("design.csv", csv_tables.DESIGN_COLUMNS),
        ("fragility.csv", csv_tables.FRAGILITY_COLUMNS),
    ],
)
def test_the_result_page_gives_the_columns_in_order(file, columns):
    shown = {row["File"]: names(row["Columns"]) for row in rows(text_of("docs/result.md"), "File")}
    assert shown[f"`{file}`"] == list(columns)


def test_the_command_page_gives_every_command_and_flag():
    def flags(text):
        return set(re.findall(r"--[a-z-]+", text))

    def flags_of(name):
        listed = re.findall(r"^\W[ *]{1,4}(--[a-z-]+)", command(name, "--help").out, flags=re.M)
        return set(listed)

    page = "docs/command.md"
    usages = [row["Command"] for row in rows(text_of(page), "Command")]
    shown = {re.match(r"`ot-slope (\w*)", usage)[1]: flags(usage) for usage in usages}
    for name, heading in {"run": "Flags of `run`", "compare": "Compare"}.items():
        shown[name] |= flags(" ".join(row["Flag"] for row in rows(part(page, heading), "Flag")))
    taken = {name: flags_of(name) for name in app.app if not name.startswith("-")}
    assert shown == taken | {"": flags(" ".join(app.app))}


def test_the_public_names_are_those_of_the_manual():
    def public(thing):
        return {name for name in dir(thing) if not name.startswith("_")}

    text = text_of("docs/python.md")
    assert listed(text, "Name") == set(ot_slope.__all__)
    assert listed(text, "On a `Study`") == public(ot_slope.load("rigid-block"))
    assert listed(text, "On a `Result`") == public(ot_slope.Result)
    figures = listed(text_of("docs/report.md"), "In `ot_slope.figures`")
    assert figures == set(ot_slope.figures.__all__)


def anchors_of(path):
    """As GitHub makes them; the site's own are checked when it is built."""
    headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), flags=re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files_and_headings(page):
    for target, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists(), target
        assert not anchor or anchor in anchors_of(path), f"{target}#{anchor}"


def test_the_readme_and_the_index_list_every_page():
    pages = [page for page in PAGES[1:] if page not in LESSONS]
    assert not [page for page in pages if f"]({page})" not in text_of("README.md")]
    others = [page.removeprefix("docs/") for page in pages if page != "docs/index.md"]
    assert not [page for page in others if f"]({page})" not in text_of("docs/index.md")]
