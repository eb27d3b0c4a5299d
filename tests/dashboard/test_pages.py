"""Every view of every page, for every example."""

import pytest
from streamlit.testing.v1 import AppTest

from dss.dashboard.views import logs, plugins, refit, system
from dss.dashboard.views.build_steps import STEPS
from dss.files import DATA
from tests.helpers import example

SCRIPT = """
import importlib
import streamlit as st
from dss.dashboard.navigation import every_page
st.navigation(every_page())
importlib.import_module("dss.dashboard.views." + st.query_params["page"]).show()
"""
EXAMPLES = sorted(path.stem for path in (DATA / "models").glob("*.toml"))


@pytest.fixture(autouse=True)
def short_runs(monkeypatch):
    monkeypatch.setattr("dss.engine.running._DEFAULT_WORK", 20_000)


@pytest.fixture
def opened():
    app = AppTest.from_string(SCRIPT, default_timeout=120)

    def opened(page, **address):
        app.query_params.clear()
        app.query_params.update(address, page=page)
        app.run()
        assert not app.exception and not app.error, (
            page,
            address,
            app.exception,
            [each.value for each in app.error],
        )
        return app

    return opened


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_page_opens_for_every_example(name, desk, opened):
    model, reference = example(name), f"example:{name}"
    views = [("inspection", {})] * bool(model.components or model.inspections)
    if model.components:
        views += [("crew", {}), *(("system", {"view": view}) for view in system.VIEWS)]
    if model.route:
        views += [
            ("overhauls", {"plan": view}) for view in ("Parts due" if model.parts else "Least cost", "Route")
        ]
    for page, address in views:
        app = opened(page, model=reference, **address)
        assert app.subheader and app.selectbox[0].value == reference
    for step in (*STEPS, "File"):
        draft = opened("build", model=reference, step=step).session_state["drafts"][reference]
        assert draft.file.text == desk.models.open(reference).text  # looking changes nothing


@pytest.mark.parametrize("with_log", [False, True])
def test_the_other_pages_open_empty_and_full(dss, with_log, opened):
    if with_log:
        dss("import", "example:fleet-log")
        dss("fit", "--type", "plate-cooler", "--accept")
        for kind in ("Air compressor", "Plate cooler"):
            assert kind in opened("refit", type=kind).subheader[0].value
    assert "Look first" in opened("fleet").subheader[0].value
    for page in (logs, refit, plugins):
        name = page.__name__.rpartition(".")[2]
        for view in page.VIEWS:
            opened(name, **{name: view})


@pytest.mark.parametrize(
    ("name", "step", "noun"),
    [
        ("cooling", "Components", "Component"),
        ("tanker", "Groups", "Group"),
        ("pump-parts", "Overhauls", "Part"),
        ("light-bulbs", "Network", "Timed event"),
        ("cooling", "Crew and prices", "Line-up"),
    ],
)
def test_updating_an_entry_unchanged_keeps_the_model(name, step, noun, opened):
    app = opened("build", model=f"example:{name}", step=step)
    picker = next(box for box in app.selectbox if box.label == noun)
    picker.select(picker.options[1]).run()
    next(button for button in app.button if button.label == f"Update {noun.lower()}").click().run()
    assert not app.exception and app.session_state["drafts"][f"example:{name}"].file.model == example(name)


def test_a_control_changes_the_answer(opened):
    app = opened("inspection", model="example:winch")
    next(box for box in app.number_input if box.label.startswith("Chance an inspection")).set_value(0.9).run()
    assert "3.21 h" in app.subheader[0].value


def test_no_traceback_reaches_a_page(monkeypatch):
    monkeypatch.setattr("dss.dashboard.views.fleet.show", lambda: 1 / 0)
    app = AppTest.from_string("from dss.dashboard.frame import main; main()", default_timeout=60).run()
    assert not app.exception and "Something went wrong" in app.error[0].value
