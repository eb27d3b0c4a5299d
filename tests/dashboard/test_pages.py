"""Every view of every page, for every example."""

import re

import pytest
import streamlit
from streamlit.testing.v1 import AppTest

from dss.advice.ship_advice import title_of
from dss.advising import Advisor
from dss.dashboard.views import logs, plugins, refit, system
from dss.dashboard.views.build_steps import STEPS
from dss.descriptions import ComponentType
from dss.files import DATA
from tests import job_lists
from tests.helpers import catalog, example

SCRIPT = """
import importlib
import streamlit as st
from dss.dashboard.navigation import every_page
st.navigation(every_page())
importlib.import_module("dss.dashboard.views." + st.query_params["page"]).show()
"""
EXAMPLES = sorted(path.stem for path in (DATA / "models").glob("*.toml"))
JARGON = re.compile(
    r"(?<!\w)--\w|\b[a-z]+_[a-z]+\b|weibull|lognormal|exponential|likelihood|\bAIC|posterior|\bprior\b|hazard"
    r"|censor|significan|laplace|kaplan|birnbaum|fussell|percentile|variance|poisson|\bB10|cut set|power.law"
    r"|gumbel|\bbeta\b|: (shape|scale)",
    re.IGNORECASE,
)


def in_plain_sight(block):
    """The words of a page outside its method folds."""
    for element in block.children.values():
        if not hasattr(element, "children"):
            yield str(getattr(element, "label", ""))
            if element.type in ("table", "dataframe"):
                yield element.value.to_csv(header=not getattr(element.proto, "editing_mode", 0))
            elif element.type in ("markdown", "caption", "subheader", "warning", "info", "metric"):
                yield element.value.replace("\\", "")
        elif not getattr(element, "label", "").startswith(("Method", "How the")):
            yield getattr(element, "label", "").replace("\\", "")
            yield from in_plain_sight(element)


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
        assert [text for text in in_plain_sight(app.main) if JARGON.search(text)] == [], (page, address)
        return app

    return opened


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_page_opens_for_every_example(name, services, opened):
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
        assert draft.file.text == services.models.open(reference).text  # looking changes nothing


@pytest.mark.parametrize("with_log", [False, True])
def test_the_other_pages_open_empty_and_full(dss, with_log, opened):
    if with_log:
        dss("import", "example:fleet-log")
        dss("fit", "--type", "plate-cooler", "--accept")
        for kind in ("Air compressor", "Plate cooler"):
            assert kind in opened("refit", type=kind).subheader[0].value
    assert ("What to do" if with_log else "own files") in opened("fleet").subheader[0].value
    for page in ("ship", "equipment"):
        assert opened(page).subheader
    for view in (
        "Overview",
        "Done",
        "Queries",
        "Review",
        *(title_of(each) for each in catalog().every(Advisor)),
    ):
        assert opened("ship", show=view).subheader
    for page in (logs, refit, plugins):
        name = page.__name__.rpartition(".")[2]
        for view in page.VIEWS:
            opened(name, **{name: view})


@pytest.mark.parametrize("page", ["system", "inspection", "crew", "overhauls"])
def test_no_page_turns_to_an_example_by_itself(page, opened, services):
    assert opened(page).selectbox[0].value == ""
    services.models.save(services.models.open("example:pump3"))
    wanted = "" if page == "overhauls" else "three-pumps-one-spare"
    assert opened(page, model="three-pumps-one-spare").selectbox[0].value == wanted


def test_late_work_shows_while_the_engine_is_still_compiling(opened, dss, write, monkeypatch):
    job_lists.import_jobs(dss, write, job_lists.sound_ship(g2=job_lists.generator(2, overhaul_left=-200)))
    monkeypatch.setattr("dss.dashboard.views.ship.is_warming", lambda: True)
    with monkeypatch.context() as still_compiling:
        still_compiling.setattr("dss.dashboard.views.ship_advice.advised", lambda _: streamlit.stop())
        app = opened("ship")
        assert " late, with " in app.subheader[0].value
        assert any("Diesel generator No.2" in text for text in in_plain_sight(app.main))
    assert opened("ship").subheader[0].value == "What to do"


def test_a_doubtful_match_is_asked_merged_and_undone_on_the_page(opened, dss, write):
    dss("import", write("a.csv", "vessel,unit,date,event\nOne,Main SW pump 1,2024-01-01,failure"))
    dss("import", write("b.csv", "vessel,unit,date,event\nOne,SW pump 1,2024-02-01,failure"))
    labelled(opened("equipment").button, "Yes, one unit").click().run()
    assert [unit["failures"] for unit in dss("units")["units"]] == [2]
    app = opened("equipment", unit="Main SW pump 1")
    next(button for button in app.button if button.label.startswith("Undo the merge")).click().run()
    after = dss("units")
    assert [unit["failures"] for unit in after["units"]] == [1, 1] and after["doubts"] == []


def test_a_units_type_and_daily_use_are_corrected_on_the_page(opened, dss):
    dss("import", "example:fleet")
    app = opened("equipment", vessel="Curlew", unit="Main engine")
    labelled(app.selectbox, "Type").select("Aux engine")
    labelled(app.number_input, "Running hours a day").set_value(5.0)
    labelled(app.button, "Save").click().run()
    engine = next(
        unit for unit in dss("units", "--vessel", "Curlew")["units"] if unit["unit"] == "Main engine"
    )
    assert (engine["type"], engine["hours_per_day"], engine["use_from"]) == ("Aux engine", 5, "stated")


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
def test_opening_an_entry_changes_nothing(name, step, noun, opened):
    app = opened("build", model=f"example:{name}", step=step)
    picker = labelled(app.selectbox, noun)
    picker.select(picker.options[1]).run().run()
    assert not app.exception and app.session_state["drafts"][f"example:{name}"].file.model == example(name)


def labelled(controls, label):
    return next(control for control in controls if control.label == label)


def test_save_has_the_edit_in_progress_and_a_rename_reaches_every_use(opened, services):
    app = opened("build", model="example:cooling")
    labelled(app.selectbox, "Component").select("P2").run()
    labelled(app.text_input, "Name of the component").set_value("Spare pump").run()
    labelled(app.selectbox, "Component").select("P1").run()
    labelled(app.number_input, "Present age, h").set_value(500)
    labelled(app.button, "Save").click().run()
    saved = services.models.open("main-engine-cooling").model
    assert saved.components["P1"].age_hours == 500 and saved.blocks["line2"].series == ["V2", "Spare pump"]
    assert "Spare pump" in saved.what_ifs["A cheaper spare pump"]["components"]


def test_a_life_is_typed_as_a_mean_or_set_as_a_curve_in_its_fold(opened, services):
    app = opened("build", model="example:cooling")
    labelled(app.selectbox, "Component").select("P1").run()
    labelled(app.number_input, "Life (MTBF), h on average").set_value(900).run()
    labelled(app.selectbox, "Component").select("P2").run()
    labelled(app.selectbox, "Distribution").select("weibull").run()
    labelled(app.number_input, "shape").set_value(2)
    labelled(app.number_input, "scale, h").set_value(1000).run()
    assert any("890 h on average" in text for text in in_plain_sight(app.main))  # 1,000 x gamma(1.5)
    labelled(app.button, "Save").click().run()
    saved = services.models.open("main-engine-cooling").model.components
    assert saved["P1"].failure == {"model": "exponential", "mean": 900}
    assert saved["P2"].failure == {"model": "weibull", "shape": 2, "scale": 1000}


def test_saving_a_type_untouched_keeps_its_parts_and_every_symptom(opened, services):
    kind = next(kind for kind in services.folder.catalog.every(ComponentType) if kind.parts)
    assert any(len(part["causes"]) > 1 for part in kind.parts.values())
    app = opened("plugins", plugins="Edit a type", kind=kind.name)
    labelled(app.button, "Save the type").click().run()
    assert services.folder.catalog.get(ComponentType, f"{kind.name} (our own)").parts == kind.parts


def test_save_refuses_what_is_unfinished_and_keeps_the_original_of_a_sister_ship(opened, services):
    services.models.save(services.models.open("example:cooling"))
    app = opened("build", model="main-engine-cooling")
    labelled(app.text_input, "Name of the component").set_value("P4")
    labelled(app.button, "Save").click().run()
    assert "Nothing was saved" in app.error[0].value
    labelled(app.text_input, "Name of the component").set_value("")
    labelled(app.text_input, "Name").set_value("Sister").run()
    labelled(app.button, "Save as a new system").click().run()
    assert [services.models.open(name).model.name for name in services.models.own()] == [
        "Main engine cooling",
        "Sister",
    ]


def test_the_top_can_be_chosen_and_a_reload_keeps_the_draft(opened):
    app = opened("build", model="example:cooling", step="Operation")
    labelled(app.selectbox, "What must work").select("coolers").run()
    reloaded = AppTest.from_string(SCRIPT, default_timeout=120)
    reloaded.query_params.update(app.query_params)
    assert reloaded.run().session_state["drafts"]["example:cooling"].file.model.top == "coolers"


def test_a_record_is_corrected_on_the_page(opened, dss):
    dss("import", "example:fleet-log")
    app = opened("logs", logs="Records")
    labelled(app.selectbox, "Correct the record with this id").select(1).run()
    labelled(app.number_input, "Running hours").set_value(2840.5)
    labelled(app.text_input, "Why").set_value("a slip")
    labelled(app.button, "Save correction").click().run()
    assert [(row["field"], row["new"]) for row in dss("records", "--trail")["trail"]] == [("hours", "2840.5")]


def test_a_route_is_saved_from_the_page(opened, services):
    app = opened("overhauls", model="example:pump-voyage", plan="Route")
    labelled(app.number_input, "Usual speed, kn").set_value(12)
    labelled(app.button, "Save route").click().run()
    route = services.snapshot().route_for(example("pump-voyage"))
    assert (route.knots, route.legs) == (12, example("pump-voyage").route.legs)


def test_a_control_changes_the_answer(opened):
    app = opened("inspection", model="example:winch")
    next(box for box in app.number_input if box.label.startswith("Chance an inspection")).set_value(0.9).run()
    assert "3.21 h" in app.subheader[0].value


def test_no_traceback_reaches_a_page(monkeypatch):
    monkeypatch.setattr("dss.dashboard.views.fleet.show", lambda: 1 / 0)
    app = AppTest.from_string("from dss.dashboard.frame import main; main()", default_timeout=60).run()
    assert not app.exception and "Something went wrong" in app.error[0].value
