import json
import math
import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.command import COMMAND, command

import ot_slope
from ot_slope.methods import METHODS
from ot_slope.models import MODELS
from ot_slope.study.reading import bundled_studies

QUICK = ("run", "rigid-block", "--samples", "2000")
ONE_FORMULA = """
[variables]
x = {{ mean = 0, sd = 1 }}
[model]
type = "formula"
limit_states.g = "{}"
"""


@pytest.fixture(autouse=True)
def _empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sliding(data):
    return data["limit_states"]["sliding"]["methods"]


def test_the_bundled_study_prints_the_papers_figures_and_writes_nothing():
    run = command("run", "rigid-block")
    assert (run.status, run.err) == (0, "")
    for text in ("factor of safety 1.087", "FOSM", "PEM", "Monte Carlo", "FORM", "Importance"):
        assert run.out.count(text) >= 2  # once for each case
    assert not list(Path().iterdir())


def test_json_is_alone_on_standard_output_even_with_warnings_and_files():
    Path("fixed.toml").write_text(ONE_FORMULA.format("1"))
    run = command("run", "fixed.toml", "--json", "--methods", "", "--out", "out")
    assert run.status == 0
    assert "appears in no expression" in run.data["warnings"][0]
    assert run.data["warnings"][0] in run.err
    assert json.loads(Path("out/result.json").read_text()) == run.data
    assert Path("out/methods.csv").is_file() and Path("out/importance.csv").is_file()


def test_flags_reach_the_study_and_its_cases():
    flags = ("--methods", "form,mc", "--samples", "1e3", "--seed", "7", "--json")
    data = command("run", "rigid-block", *flags).data
    assert data["seed"] == 7
    for part in (data, data["cases"]["scattered"]):
        assert list(sliding(part)) == ["form", "mc"]
        assert sliding(part)["mc"]["evaluations"] == 1000


def test_one_seed_gives_one_result():
    first, again, other = (
        sliding(command(*QUICK, "--json", "--seed", seed).data)["mc"]["fs_mean"]
        for seed in (0, 0, 1)
    )
    assert first == again != other


def test_set_may_be_repeated_and_no_methods_leaves_the_factor_of_safety():
    flags = ("--set", "cohesion=0", "--set", "dip=30", "--methods", "", "--json")
    entry = command("run", "rigid-block", *flags).data["limit_states"]["sliding"]
    assert entry["methods"] == {}
    expected = math.tan(math.radians(39)) / math.tan(math.radians(30))
    assert entry["factor_of_safety"] == pytest.approx(expected)


def test_a_failed_method_gives_status_3_and_the_other_results():
    Path("level.toml").write_text(ONE_FORMULA.format("4 - x^2"))
    run = command("run", "level.toml", "--json", "--out", "out", "--methods", "fosm,form")
    methods = run.data["limit_states"]["g"]["methods"]
    assert run.status == 3
    assert methods["fosm"]["status"] == "failed" and "beta" not in methods["fosm"]
    assert methods["form"]["beta"] == pytest.approx(2, abs=1e-4)
    assert "FOSM failed" in run.err
    assert Path("out/result.json").is_file()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("run",), "STUDY"),
        (("rn",), "run"),
        (("run", "absent.toml"), "absent.toml: there is no such file"),
        (("run", "rigid_block"), "did you mean 'rigid-block'?"),
        (("run", "."), "cannot be read"),
        (("run", "rigid-block", "--nope"), "--nope"),
        (("run", "rigid-block", "--samples", "0"), "samples: must be at least 1"),
        (("run", "rigid-block", "--samples", "1.5"), "samples: must be a whole number"),
        (("run", "rigid-block", "--samples", "many"), "--samples: must be a whole number"),
        (("run", "rigid-block", "--samples", "inf"), "--samples: must be a whole number"),
        (("run", "rigid-block", "--seed", "-1"), "seed: must be at least 0"),
        (("run", "rigid-block", "--methods", "frm"), "did you mean 'form' or 'ot-form'?"),
        (("run", "rigid-block", "--set", "dip"), "key=value"),
        (("run", "rigid-block", "--set", "frction.sd=6"), "did you mean 'friction'?"),
        (("new", "blok"), "did you mean 'block'?"),
        (("new", "block", "absent/block.toml"), "cannot be written"),
    ],
)
def test_a_bad_command_line_gives_status_2_and_one_message(arguments, message):
    run = command(*arguments)
    assert (run.status, run.out) == (2, "")
    assert message in run.err and run.err.count("\n") == 1


def test_bad_input_leaves_no_output_folder():
    assert command(*QUICK, "--set", "dip=120", "--out", "out").status == 2
    assert not list(Path().iterdir())


def test_an_unusable_output_folder_is_refused_before_the_run():
    Path("taken").write_text("mine")
    run = command(*QUICK, "--out", "taken")
    assert (run.status, run.out) == (2, "")
    assert "taken: cannot write" in run.err
    assert Path("taken").read_text() == "mine"


def test_list_names_every_study_model_and_method():
    run = command("list")
    lines = run.out.splitlines()
    named = {line.split()[0] for line in lines if line.startswith("  ")}
    assert run.status == 0
    assert named >= {"rigid-block", *bundled_studies(), *MODELS, *METHODS}
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize("model", MODELS)
def test_each_models_template_runs_without_a_warning(model):
    assert command("new", model).status == 0
    run = command("run", f"{model}.toml", "--samples", "2000", "--json")
    assert (run.status, run.data["warnings"]) == (0, [])
    assert run.data["limit_states"]


def test_new_never_overwrites():
    Path("block.toml").write_text("mine")
    run = command("new", "block")
    assert run.status == 2 and "exists already" in run.err
    assert command("new", "block", "second.toml").status == 0
    assert Path("block.toml").read_text() == "mine"
    assert 'type = "block"' in Path("second.toml").read_text(encoding="utf-8")


def test_version():
    run = command("--version")
    assert (run.status, run.out.strip()) == (0, ot_slope.__version__)


@pytest.mark.parametrize("arguments", [("--help",), ("run", "--help")])
def test_help_imports_neither_numpy_nor_openturns(arguments):
    traced = [sys.executable, "-X", "importtime", *COMMAND[1:], *arguments]
    run = subprocess.run(traced, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip().split(".")[0] for line in run.stderr.splitlines()}
    assert "Usage" in run.stdout and "cyclopts" in imported
    assert not imported & {"numpy", "openturns", "scipy", "matplotlib"}


def test_help_calls_samples_a_count():
    assert "--samples INT" in command("run", "--help").out


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_while_the_libraries_load_gives_no_traceback():
    script = """
import os, signal, sys, time

class Interrupter:
    def find_spec(self, name, *rest):
        if name in ("cyclopts", "rich"):
            os.kill(os.getpid(), signal.SIGINT)
            for _ in range(3000):
                time.sleep(0.01)

signal.signal(signal.SIGINT, signal.default_int_handler)
sys.meta_path.insert(0, Interrupter())
from ot_slope.__main__ import main
main()
"""
    run = subprocess.run([sys.executable, "-c", script, "list"], capture_output=True, text=True)
    assert (run.returncode, run.stdout, run.stderr) == (130, "", "")


def test_json_is_pure_in_a_real_process_where_compiled_code_could_print():
    Path("safe.toml").write_text(ONE_FORMULA.format("1 + x^2"))
    run = subprocess.run([*COMMAND, "run", "safe.toml", "--json"], capture_output=True, text=True)
    assert run.returncode == 3
    assert json.loads(run.stdout)["limit_states"]["g"]["methods"]["form"]["status"] == "failed"
    assert all(line.startswith("Warning: ") for line in run.stderr.splitlines())


def test_a_closed_pipe_costs_no_file_and_gives_no_traceback():
    Path("fixed.toml").write_text(ONE_FORMULA.format("x"))
    arguments = ("run", "fixed.toml", "--set", "x=1", "--out", "out")  # nothing random to draw
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, *arguments], stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert run.returncode == 1
    assert "Traceback" not in run.stderr and "BrokenPipe" not in run.stderr
    assert Path("out/result.json").is_file()
