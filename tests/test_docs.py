"""The manual's examples run, and its links lead somewhere."""

import re
import tomllib
from pathlib import Path

import pytest
from support.command import command

import ot_slope

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(p.relative_to(ROOT).as_posix() for p in ROOT.glob("docs/**/*.md"))]


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", text_of(page), flags=re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")])
def test_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for number, code in enumerate(blocks(page, "python"), 1):
        exec(compile(code, f"{page}, example {number}", "exec"), namespace)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "toml")])
def test_toml_examples_parse_and_whole_studies_load(page):
    for tables in map(tomllib.loads, blocks(page, "toml")):
        if "type" in tables.get("model", {}):
            assert ot_slope.Study.from_dict(tables).limit_states


def test_the_readme_shows_what_the_command_prints():
    def words(text):
        return re.sub(r"<?[\d.]+ m?s$|─", "", text, flags=re.M).split()  # times vary

    start, _, end = map(words, blocks("README.md", "text")[0].partition("…"))
    printed = words(command("run", "rigid-block").out)
    assert start == printed[: len(start)] and end == printed[len(printed) - len(end) :]


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", text_of(page))
    assert not [target for target in targets if not ((ROOT / page).parent / target).exists()]


def test_the_readme_lists_every_page():
    assert not [page for page in PAGES[1:] if f"]({page})" not in text_of("README.md")]
