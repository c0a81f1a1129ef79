"""Studies that strain a report, and reading what its page says."""

import html
import re

from support.study_tables import block_tables, formula_tables

HOSTILE = "</title><script>document.title='ran'</script><img src=x onerror=alert(1)> $x$ 斜面"
LONG = "a_name_without_any_break_" * 4
COHESION, FRICTION, CASE = r"_c $\oops$", "<b>friction</b>", "<i>" + LONG


def hostile_tables():
    """The rigid block, with names that markup or mathematics would act on."""
    tables = block_tables(cohesion=COHESION, friction=FRICTION)
    return tables | {
        "title": HOSTILE,
        "variables": {COHESION: {"mean": 10, "sd": 0.5}, FRICTION: {"mean": 39, "sd": 2}},
        "cases": {CASE: {"seismic": 0.1}},
    }


def crowded_tables():
    """Twenty limit states over thirty standard normals; the i-th has β = 4 − i/10."""
    names = [f"x{i}" for i in range(29)] + [LONG]
    states = {f"{LONG}{i}": f"{4 - i / 10} - ({'+'.join(names)})/sqrt(30)" for i in range(20)}
    return formula_tables(states, names)


def text_of(page, section=None):
    """What a reader sees of the page, or of one of its sections."""
    start, end = (f'<section id="{section}">', "</section>") if section else ("<body>", "</body>")
    markup = page.split(start)[1].split(end)[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", re.sub("</?b>", "", markup))).split())
