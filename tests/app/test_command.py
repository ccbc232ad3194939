"""`edmviz report`: its questions as flags, its sites, and the wording that it shares with the page."""

import ast
import inspect
import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from surveys import AMBIGUOUS, MONTHLY, SITES, SURVEY, as_csv, counts

import edmviz as edm
from edmviz import cli
from edmviz.app import command
from edmviz.app.fields import PAGE, READING

PYTHON = re.compile(r"(?<![\w-])[a-z_]+=|edm\.|pd\.|pandas")


@pytest.fixture
def report(tmp_path, monkeypatch, capsys):
    """Run the command on some content, with flags as they would be typed. Return all that it says."""
    monkeypatch.chdir(tmp_path)
    for module in ("sections", "report"):
        monkeypatch.setattr(f"edmviz.app.{module}.image", lambda scene: "")  # The report's pictures are slow.

    def run(content, flags=""):
        Path("in.csv").write_bytes(content)
        cli.main(["report", "in.csv", "-o", "out.html", "--force", *shlex.split(flags)])
        return "".join(capsys.readouterr())

    return run


def written():
    return pd.read_csv("out-forecast.csv")[["predicted", "lower", "upper"]]


def test_the_flags_in_a_question_work_when_pasted(report):
    flags = ""
    for label in ["01/02/2015 is 1 February", "-999 means no value"]:
        (line,) = report(AMBIGUOUS, flags).splitlines()
        assert not PYTHON.search(line)
        flags += " " + re.search(rf"{label}: add `(.*?)`", line)[1]
    assert flags == " --dayfirst true --missing=-999" and "Wrote" in report(AMBIGUOUS, flags)
    np.testing.assert_allclose(written(), edm.analyse(MONTHLY).forecast)


@pytest.mark.parametrize(
    ("name", "value", "read_as"),
    [
        ("missing", [-999, "not done", "-", "n: -1"], ["-999", "not done", "-", "n: -1"]),
        ("missing", ['5" $x`', "it's"], None),
        ("keep", [-9.96921e36, 0.1234567890123456], None),
        ("skip", [3, 7], None),
        ("group", ["lake name", "depth (m)"], None),
        ("group", False, None),
        ("time", "brood year", None),
        ("time", False, None),
        ("time_as", "year-quarter", None),
        ("century", 0, None),
        ("header", 0, None),
        ("sheet", "-20 °C; all", None),
        ("sep", "\t", None),
        ("sep", " ", None),
        ("sep", ";", None),
        ("decimal", ",", None),
        ("dayfirst", False, None),
        ("every", "half-month", None),
        ("every", 0.25, None),
        ("step", "7D", None),
    ],
)
def test_a_flag_gives_back_its_value(name, value, read_as):
    options = cli.parser().parse_args(["report", "a", "-o", "b", *shlex.split(command.flag(name, value))])
    recipe = command.reading_recipe(options)
    assert recipe.reading | recipe.binning | recipe.options == {name: read_as or value}


def test_every_reading_option_has_a_field_and_a_flag():
    names = set(list(inspect.signature(edm.read_table).parameters)[1:]) | {"every", "how", "step"}
    assert names == set(READING) <= set(vars(cli.parser().parse_args(["report", "a", "-o", "b"])))


def test_a_group_may_still_come_before_the_file():
    options = cli.parser().parse_args(["report", "--group", "site", "in.csv", "-o", "b"])
    assert command.find_file(options) and (options.file, options.group) == ("in.csv", ["site"])


def test_several_columns_are_offered_as_targets(report):
    said = report(as_csv(counts(30).to_frame().assign(**{"sea temp": counts(30, 1)})))
    assert "add `--target cod`" in said and 'add `--target "sea temp"`' in said


def test_one_site_each_or_all(report):
    content, alone = as_csv(SURVEY), edm.analyse(SITES["North Bank"]).forecast
    assert "were pooled" in report(content) and len(written()) == 9
    assert "Only North Bank was analysed" in report(content, "--site 'north bank'")
    np.testing.assert_allclose(written(), alone)
    said = report(content, "--each")
    assert "New reef was not analysed: 'cod' has 9 values" in said and not PYTHON.search(said)
    assert "New reef was not analysed" in Path("out.html").read_text(encoding="utf-8")
    np.testing.assert_allclose(written()[3:], alone)
    assert "Did you mean 'Gully'" in report(content, "--site Gulley")
    assert "name their column with --group" in report(as_csv(counts(30)), "--each")


@pytest.mark.parametrize(
    ("series", "flags", "setting", "for_command", "for_page"),
    [
        (counts(9), "", None, "Use a longer series", "Use a longer series"),
        (0 * counts(30), "", None, "Choose a column that varies", "Choose a column that varies"),
        (
            counts(30) - 50,
            "--transform log",
            ("Transform", "Log"),
            "Add --transform diff",
            "Set “Transform” to “Changes”",
        ),
        (
            MONTHLY,
            "--step soon",
            ("Time step", "soon"),
            "--step soon does not fit",
            "“Time step” set to “soon” does not fit",
        ),
        (
            counts(30),
            "--regularise month",
            ("Merge samples by", "Month"),
            "--regularise month",
            "“Merge samples by”",
        ),
    ],
)
def test_a_plain_problem_keeps_its_remedy(report, series, flags, setting, for_command, for_page):
    assert for_command in report(as_csv(series), flags)
    bench = edm.workbench()
    bench.load("in.csv", as_csv(series))
    if setting:
        bench.set(*setting)
    if "Analyse" in bench.text:
        bench.press("Analyse")
    assert for_page in bench.text and not PYTHON.search(bench.text)


def messages():
    """Every sentence in the code that reads and analyses a file, with a 7 for whatever is filled in."""
    root = Path(edm.__file__).parent
    for path in [
        path for part in ("inputs", "times", "core", "studies") for path in (root / part).rglob("*.py")
    ]:
        for call in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(call, ast.Call) and re.search(
                "DataError|append", getattr(call.func, "id", getattr(call.func, "attr", ""))
            ):
                for text in call.args:
                    parts = text.values if isinstance(text, ast.JoinedStr) else [text]
                    yield "".join(
                        str(part.value) if isinstance(part, ast.Constant) else "7" for part in parts
                    )


def test_no_message_tells_the_page_or_the_command_to_type_python():
    found = set(messages())
    assert sum(bool(PYTHON.search(message)) for message in found) > 30
    for message in found:
        for voice in (PAGE, command.COMMAND):
            assert not PYTHON.search(voice.say(message)), message
        if not re.search(r"=|edm\.|pd\.|pandas|DataFrame|\(\)|read_table|regularise|Lower E|keep E", message):
            assert PAGE.say(message).split() == message.split()


def test_rewording_leaves_the_users_own_text_alone():
    message = "edm.count has 'time=3' in \"a's=1\". Give missing=['n=2', -9], or use edm.read_table()."
    kept = "edm.count has 'time=3' in \"a's=1\"."
    assert PAGE.say(message, ["edm.count"]) == f"{kept} Set “Codes for a missing value” to “n=2; -9”."
    assert command.COMMAND.say(message, ["edm.count"]) == f'{kept} Add --missing="n=2" --missing=-9.'
