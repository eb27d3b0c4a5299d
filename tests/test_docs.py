"""Runs the manual's examples."""

import re
import shlex

import pytest

from dss.cli.app import app
from dss.model import schema
from tests import sheets
from tests.helpers import ROOT
from tests.ships import ON, take_aboard

PAGES = {path.name: path for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}


def text_of(page):
    return PAGES[page].read_text(encoding="utf-8")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", text_of(page), re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")])
def test_commands_print_what_is_shown(dss, page):
    for line in "".join(blocks(page, "console")).splitlines():
        if line.startswith("$ dss "):
            printed = dss.text(*shlex.split(line)[2:])
            assert printed
        else:
            assert line in printed


def test_model_files(dss, write):
    supply, steering, pumps = (
        write(f"{n}.toml", text) for n, text in enumerate(blocks("model-file.md", "toml"))
    )
    assert dss("compare", supply)["variants"][0]["downtime_change"]["high"] < 0
    assert dss("inspect", supply)["inspections"][0]["hours_saved_a_year"] > 0
    assert 0 < dss("simulate", steering)["unreliability"]["value"] < 0.1
    assert (
        dss("plan", pumps)["policies"][1]["work"][0]["port"]
        == dss("risk", pumps)["parts"][0]["port"]
        == "Hull"
    )


def test_plugins(dss, write):
    for language, suffix in (("toml", "toml"), ("python", "py")):
        for number, text in enumerate(blocks("plugins.md", language)):
            write(f"workspace/plugins/example{number}.{suffix}", text)
    assert len(dss("plugins", "check")["plugins"]) == 8 + 13


def test_the_script(capsys):
    exec(blocks("commands.md", "python")[0], {})
    assert capsys.readouterr().out.splitlines()[1].startswith("7.05")


def test_every_command_and_model_key_is_described():
    assert [
        each.name
        for each in app.registered_commands
        if not re.search(f"`(dss )?{each.name}", text_of("commands.md"))
    ] == []
    for table in schema.Table.__subclasses__():
        page = text_of("model-file.md" if table.__module__ == schema.__name__ else "commands.md")
        assert [key for key in table.model_fields if not re.search(rf"\b{key}\b", page)] == []


def test_links_lead_somewhere():
    for path in PAGES.values():
        for target in re.findall(r"\]\(([^)#:]+)[)#]", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), (path.name, target)


def test_the_advisor_is_thirty_lines_and_raises_old_hoses(dss, write):
    source = next(text for text in blocks("plugins.md", "python") if "dss_advisors" in text)
    write("workspace/plugins/hoses.py", source)
    jobs = {"Crane": [sheets.job("Renew hydraulic hoses", "60 months", sheets.ago(1200))]}
    take_aboard(dss, write, ["Crane"], jobs=jobs)
    assert len(source.splitlines()) <= 30
    assert [each["text"] for each in dss("ship", "Gannet", *ON)["actions"]] == ["Renew the hoses of Crane."]


def test_every_benchmark_loads_and_is_named_in_the_manual():
    from tests.benchmarks.__main__ import PARTS

    manual = text_of("performance.md") + text_of("validation.md")
    assert [name for name in PARTS if f"{name}`" not in manual] == []
