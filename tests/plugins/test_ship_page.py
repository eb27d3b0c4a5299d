"""A plugin of each kind changes the Ship page, and an advisor that fails spoils nothing else."""

import io
import sys

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from tests.dashboard.test_pages import SCRIPT, in_plain_sight
from tests.ships import history, numbered, take_aboard

HOOK = "import dss\nfrom scipy import stats\n\n@dss.hookimpl\ndef "
ENGINE = """format = 1
name = "Main engine"
vessel = "Gannet"
mission_hours = 720
top = "ME"
components.ME = { unit = "Main engine", repair = { model = "fixed", hours = 5 }, failure = %s }
"""
TANK = """format = 1
name = "Day tank"
vessel = "Gannet"
mission_hours = 720
serves = ["power"]
components.pump = { behaviour = "active", failure = { model = "exponential", mean = 2000 } }
process.model = "draining"
"""


def failure_model(scale):
    return f"""dss_failure_models():
    life = lambda shape: stats.fisk(shape, scale={scale})
    return [dss.FailureModel(name="ours", parameters=[dss.Parameter("shape")], distribution=life)]"""


def component_type(mean):
    return f"""dss_component_types():
    failure = {{"model": "exponential", "mean": {mean}}}
    called = ["steering gear"]
    return [dss.ComponentType(name="steering-gear", source="Synthetic", failure=failure, called=called)]"""


def template(serves):
    return f"""dss_system_templates():
    groups = [dss.UnitGroup(name="pumps", takes=["pitch pump"])]
    return [dss.SystemTemplate(name="Pitch control", serves={serves}, groups=groups)]"""


def repair_policy(hours):
    return f"""dss_repair_policies():
    return [dss.RepairPolicy(name="ours", renew_at_age=lambda settings: {hours}, default=True)]"""


def cost_model(analysis, quantity):
    return lambda price: (
        f"""dss_cost_models():
    lines = lambda used, prices: {{"ours": used["{quantity}"] * {price}}}
    return [dss.CostModel(name="ours", analysis="{analysis}", prices={{}}, lines=lines, default=True)]"""
    )


def process_model(holds):
    return f"""dss_process_models():
    level = dss.Variable(
        name="level", unit="m3", start={holds}, low=0, high={holds} + 1,
        low_failure="dry", drift=-1, rates={{"pump": 1}},
    )
    return [dss.ProcessModel(name="draining", variables=lambda settings: [level], example={{}})]"""


def practice(hours):
    return f'dss_practices(): return [dss.Practice(name="ours", figures={{"other_hours_a_week": {hours}}})]'


def advisor(text):
    return (
        f'dss_advisors(): return [dss.Advisor(name="ours", actions=lambda ship: [dss.Action(text="{text}")])]'
    )


@pytest.fixture
def gannet(dss, write):
    dss("import", write("log.csv", history()))
    take_aboard(dss, write, ["Steering gear", "Pitch pump"])
    dss("vessel", "Gannet", "--set", "warning_hours.Main engine=300", "--set", "safe_manning=3")


def page(tab, **address):
    app = AppTest.from_string(SCRIPT, default_timeout=120)
    app.query_params.update(address, page="ship", show=tab, on="2026-06-15")
    app.run()
    assert not app.exception and not app.error, (app.exception, [each.value for each in app.error])
    return " ".join(in_plain_sight(app.main))


def failures(ship):
    return sum(each["used_a_year"]["value"] for each in ship["spares"])


def risk_of(function):
    return lambda ship: next(each for each in ship["functions"] if each["name"] == function)["risk"]["value"]


def engines(key, figure):
    return lambda ship: figure(next(each for each in ship[key] if each["type"] == "Main engine"))


def pumps_interval(ship):
    return next(each for each in ship["overhauls"] if each["type"] == "ME LO pump")["advised"]["hours"]


def crew_hours(ship):
    return ship["crew"]["levels"][0]["hours_a_week"]["value"]


CASES = {
    # The plugin, two values for it, the tab, and a figure that is higher with the second.
    "failure model": (failure_model, (9000, 900), "Overview", risk_of("propulsion")),
    "component type": (component_type, (90_000, 900), "Overview", risk_of("steering")),
    "template": (template, ([], ["propulsion"]), "Overview", risk_of("propulsion")),
    "repair policy": (repair_policy, (1500, 1e6), "Spares", failures),
    "inspection costs": (
        cost_model("inspection", "inspections"),
        (0, 1e6),
        "Inspections",
        engines("inspections", lambda advice: advice["best"]["days"] or 9999),
    ),
    "overhaul costs": (cost_model("voyage", "overhauls"), (0, 1e6), "Overhauls", pumps_interval),
    "staffing costs": (
        cost_model("staffing", "staff"),
        (0, 1e6),
        "Crew",
        lambda ship: ship["crew"]["levels"][0]["pay"],
    ),
    "ship costs": (cost_model("ship", "overhauls"), (0, 1e6), "Overhauls", pumps_interval),
    "tank process": (process_model, (600, 5), "Overview", risk_of("power")),
    "practice": (practice, (10, 90), "Crew", crew_hours),
    "advisor": (
        advisor,
        ("Paint", "Paint her"),
        "Overview",
        lambda ship: sum(len(a["text"]) for a in ship["actions"]),
    ),
}


@pytest.mark.parametrize("kind", CASES)
def test_a_plugin_changes_the_ship_pages_answer(dss, write, gannet, kind):
    source, values, tab, figure = CASES[kind]
    models = {"failure model": ENGINE % '{ model = "ours", shape = 3 }', "tank process": TANK}
    if kind in models:
        write("workspace/models/ours.toml", models[kind])
    figures = []
    pages = []
    for value in values:
        write("workspace/plugins/ours.py", HOOK + source(value))
        ship = dss("ship", "Gannet", "--on", "2026-06-15")
        assert not ship["problems"] and not ship["set_aside"]
        figures.append(figure(ship))
        pages.append(page(tab))
    assert figures[0] < figures[1] and pages[0] != pages[1]


def test_a_repair_policy_reaches_the_forecast_and_an_optional_cost_model_is_turned_on(dss, write, gannet):
    def pumps_failures():
        return sum(each["failures"] for each in dss("forecast")["units"] if each["type"] == "ME LO pump")

    before = pumps_failures()
    write("workspace/plugins/ours.py", HOOK + repair_policy(1500))
    assert pumps_failures() < before / 3
    dss("plugins", "new", "cost-model", "food")
    pay = dss("ship", "Gannet")["crew"]["levels"][0]["pay"]
    dss("vessel", "Gannet", "--set", "cost_models=food")
    assert dss("ship", "Gannet")["crew"]["levels"][0]["pay"] == pytest.approx(pay + 2 * 365 * 12)
    assert "Did you mean 'food'" in dss.refuses("vessel", "Gannet", "--set", "cost_models=fod")


def test_a_cost_model_prices_the_forecast(dss, write, gannet):
    (before,) = dss("forecast")["vessels"]
    write("workspace/plugins/ours.py", HOOK + cost_model("ship", "breakdowns")(1e6))
    (after,) = dss("forecast")["vessels"]
    added = after["cost"]["value"] - before["cost"]["value"]
    assert added == pytest.approx(1e6 * after["failures"]["value"], rel=0.1)


def test_an_overhaul_interval_is_kept_where_a_policy_renews_sooner(dss, write, gannet):
    shortened = pumps_interval(dss("ship", "Gannet"))
    write("workspace/plugins/ours.py", HOOK + repair_policy(1500))
    assert pumps_interval(dss("ship", "Gannet")) > shortened
    assert "A repair policy renews it sooner" in page("Overhauls")


def test_a_policy_that_gives_a_number_for_a_rule_is_told_which(dss, write):
    policy = 'dss_repair_policies(): return [dss.RepairPolicy(name="ours", renew_at_age=500)]'
    assert "`renew_at_age` as a function" in dss.refuses("plugins", "check", write("ours.py", HOOK + policy))


def test_a_new_advisor_reaches_the_actions_a_tab_the_command_the_report_and_the_workbook(
    dss, write, tmp_path
):
    late = {"Fan No.1": [["J-1", "", "Grease", "Monthly", None, "2026-01-01"]]}
    take_aboard(dss, write, numbered({"Fan": 2}), jobs=late)
    dss("plugins", "new", "advisor", "units-behind")
    action = "Ask the chief engineer why Fan No.1 is behind."
    finding = "1 of her 2 units are behind."
    ship = dss("ship", "Gannet", "--on", "2026-06-15")
    assert ("units-behind", action) in [(each["kind"], each["text"]) for each in ship["actions"]]
    assert ship["advice"]["units-behind"]["tables"] == {
        "Units behind": [{"Unit": "Fan No.1", "Overdue jobs": 1}]
    }
    assert action in page("Overview") and finding in page("Units behind")
    assert action in dss.text("fleet") and finding in dss.text("ship", "Gannet")
    dss("report", "Gannet", "--out", "report.html")
    assert all(text in (tmp_path / "report.html").read_text() for text in (action, finding))
    book = openpyxl.load_workbook(io.BytesIO((tmp_path / "report.xlsx").read_bytes()))
    assert list(book["Units behind"].values)[1] == ("Gannet", "X", "Fan No.1", 1)


def test_a_new_folder_is_a_new_built_in_advisor(dss, write, monkeypatch, tmp_path):
    from dss import advice

    registering = 'ADVISOR = built_in(__name__, name="paint", title="Paint", order=80, description="")'
    write("more/paint/__init__.py", f"from dss.advice import built_in\n{registering}")
    actions = "def actions(ship): return [dss.Action(text='Paint her.')]"
    answer = "def answer(ship): return dss.Answer('Grey.')"
    write("more/paint/advisor.py", f"import dss\n{actions}\n{answer}")
    monkeypatch.setattr(advice, "__path__", [*advice.__path__, str(tmp_path / "more")])
    take_aboard(dss, write, ["Fan"])
    assert "Paint her." in page("Overview") and "Grey." in page("Paint")
    for name in ("dss.advice.paint", "dss.advice.paint.advisor"):
        del sys.modules[name]


@pytest.mark.parametrize(
    ("given", "reason"),
    [
        ("actions=lambda ship: 1 / 0", "ZeroDivisionError"),
        ("actions=lambda ship: ['Paint her']", "must give dss.Action"),
        ("actions=lambda ship: [dss.Action(text='Paint', priority='soon')]", "its priority one of"),
        ("actions=lambda ship: [dss.Action(text='Paint', date='today')]", "must be a date"),
        ("actions=lambda ship: ship.types[0].breakdowns.fill(0)", "read-only"),
        ("actions=lambda ship: setattr(ship, 'vessel', 'Mine')", "FrozenInstanceError"),
        ("actions=lambda ship: ship.cost(paint=1)", "no quantity 'paint'"),
        ("answer=lambda ship: exit(3)", "SystemExit"),
        ("answer=lambda ship: dss.Answer('Grey', 'A detail')", "lists of text"),
        ("answer=lambda ship: dss.Answer('Grey', data={1, 2})", "not JSON serializable"),
    ],
)
def test_an_advisor_that_fails_is_named_and_the_rest_still_answer(dss, write, tmp_path, given, reason):
    take_aboard(dss, write, ["Main engine"])
    write("workspace/plugins/ours.py", f"{HOOK}dss_advisors(): return [dss.Advisor(name='paint', {given})]")
    ship = dss("ship", "Gannet", "--on", "2026-06-15")
    (problem,) = ship["set_aside"]
    assert problem["advisor"] == "paint" and reason in problem["problem"]
    assert ship["crew"]["workload"]["repairs"]["value"] > 0
    dss("report", "Gannet", "--out", "report.html", "--on", "2026-06-15")
    for shown in (page("Overview"), dss.text("ship", "Gannet"), (tmp_path / "report.html").read_text()):
        assert "is set aside" in shown and "call for no action" not in shown
