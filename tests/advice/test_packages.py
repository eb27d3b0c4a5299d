"""Work packages, the actions that come of them, and what can wait, for a ship with no history."""

from collections import Counter

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from dss.advice.context import context_for
from dss.advice.ship_advice import advise
from dss.analyses.jobs_due import due_job
from dss.analyses.planned_jobs import PlannedJob
from dss.engine.running import Run
from dss.ship.due_dates import Running
from dss.ship.jobs import Job
from tests.job_lists import by_days, by_hours, code_of, generator, import_jobs, main_engine, sound_ship
from tests.sheets import TODAY
from tests.ships import ON

TROUBLED = [
    *generator(1, overhaul_left=1500),
    *generator(2, bolts_left=-300),
    *generator(3, overhaul_left=-900, remark="Awaiting parts"),
    *main_engine(40, 700, 9000, 9000, 9000, 9000),
    by_days("Aux boiler", "Economiser tubes", "Wash off soot", 90, -30),
    by_days("Bilge alarm panel", "Hold 1", "Test the float switch", 30, -8),
    by_days("Rescue boat davit", "Ram", "Examine", 90, 30, "Oil leak at the ram"),
    by_days("Paint locker", "Shelves", "Tidy", 180, -50),
    by_days("Main SW pump", "Gland", "Look over", 1, -2),
    by_days("Main SW pump", "Coupling", "Check alignment", 180, -10),
    by_days("Main SW pump", "Foundation", "Chip and paint", 365, -100),
]


def test_rows_become_the_pieces_of_work_that_they_are(dss, write):
    import_jobs(dss, write, TROUBLED)
    packages = dss("work", *ON)["packages"]
    late = {each["unit"]: each for each in packages if each["overdue"]}
    overhaul, bolts = late["Diesel generator No.3"], late["Diesel generator No.2"]
    assert (overhaul["title"], len(overhaul["codes"]), overhaul["hours_left"]) == (
        "10,000 h overhaul",
        18,
        -900,
    )
    assert overhaul["waiting_for_spares"] and overhaul["remarks"] == ["Awaiting parts"]
    assert (overhaul["importance"], bolts["importance"]) == ("critical", "life-limited")
    assert (late["Aux boiler"]["importance"], late["Aux boiler"]["days_left"]) == ("statutory", -30)
    cylinders = [(each["position"], each["hours_left"]) for each in packages if each["unit"] == "Main engine"]
    assert cylinders == [(1, 40), (2, 700)]
    assert code_of(TROUBLED, "Look over") not in [code for each in packages for code in each["codes"]]
    assert all(each["overdue"] for each in dss("work", "--months", 0, *ON)["packages"])
    assert "months is -1" in dss.refuses("work", "--months", -1)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(st.tuples(st.sampled_from([1000, 6000, 12_000]), st.integers(-900, 900)), max_size=25))
def test_each_job_is_in_one_package_and_near_its_due_point(dss, write, services, jobs):
    if not services.vessels():
        import_jobs(dss, write, generator(1))
    ship = context_for(services, "Gannet", TODAY)
    (packer,) = ship.packers.values()
    planned = []
    for interval, left in jobs:
        job = Job(
            vessel="Gannet",
            unit=packer.unit.name,
            title="Dismantle",
            interval_hours=interval,
            last_done_hours=30_000 + left - interval - 100 * (left > 0),
        )
        due = due_job(job, None, Running(30_000, TODAY, 12), False, TODAY)
        planned.append(PlannedJob(job, due, ship.known.logs.job_types.of_jobs([job])[0], False))
    packages = list(packer.packages(planned))
    assert Counter(job for each in packages for job in each.jobs) == Counter(planned)
    for package in packages:
        for job in package.jobs:
            assert job.due.overdue == package.overdue
            assert abs(job.due.hours_left - package.hours_left) <= 0.03 * job.due.interval_hours


def test_the_actions_are_what_a_chief_engineer_would_raise(dss, write):
    import_jobs(dss, write, TROUBLED)
    import_jobs(dss, write, sound_ship(g1=generator(1, bolts_left=-50)), "Puffin")
    found = dss("ship", "Gannet", *ON)
    actions = found["actions"]
    bolts, overhaul = sorted(actions[:2], key=lambda each: each["unit"])
    assert "900 h late" in overhaul["text"] and "waiting for spares" in overhaul["text"]
    assert "2 of her 3 generators are in doubt" in bolts["text"] and "late on Puffin" in bolts["why"]
    texts = {each["unit"]: each["text"] for each in actions}
    assert "cylinder 1" in texts["Main engine"] and "cylinder 2 due in 700 h" in texts["Main engine"]
    assert "Order the parts by" in texts["Diesel generator No.1"]
    assert {"Aux boiler", "Bilge alarm panel", "Rescue boat davit"} <= texts.keys()
    assert actions[-1]["id"] == "backlog" and code_of(TROUBLED, "Tidy") in actions[-1]["codes"]
    assert {each["basis"] for each in actions} == {"records"} and len({a["id"] for a in actions}) == len(
        actions
    )
    assert found["spares"] == found["overhauls"] == found["inspections"] == []


def test_an_action_keeps_its_id_when_its_work_goes_from_due_to_late(dss, write):
    ids = []
    for vessel, left in (("Gannet", 400), ("Puffin", -400)):
        import_jobs(dss, write, sound_ship(g3=generator(3, overhaul_left=left)), vessel)
        ids.append([each["id"] for each in dss("ship", vessel, *ON)["actions"]])
    assert ids[0] == ids[1] and len(ids[0]) == 1


def test_a_long_backlog_makes_ten_actions_and_loses_no_job(dss, write):
    units = [f"Fire damper {letter * 3}" for letter in "abcdefghijklmno"]
    import_jobs(dss, write, [by_days(unit, "Flap", "Test", 90, -40) for unit in units])
    actions = dss("ship", "Gannet", *ON)["actions"]
    assert len(actions) == 10 and sum(len(each["codes"]) for each in actions) == len(units)


def test_a_corrected_importance_holds_for_her_sister(dss, write):
    rows = [by_days("Deck crane No.1", "Slewing ring", "Renew the studs", 1800, -40)]
    import_jobs(dss, write, rows)
    import_jobs(dss, write, [["Deck crane No.2", *rows[0][1:]]], "Puffin")
    assert dss("wait", "Puffin", "Deck crane No.2", "--job", "J0", *ON)["verdict"] == "unknown"
    dss("work", "--vessel", "Gannet", "--importance", "J0=life-limited", *ON)
    assert [each["importance"] for each in dss("work", *ON)["packages"]] == ["life-limited"] * 2
    assert dss("wait", "Puffin", "Deck crane No.2", "--job", "J0", *ON)["verdict"] == "no"
    assert "no importance 'vital'" in dss.refuses("work", "--vessel", "Gannet", "--importance", "J0=vital")


def test_a_plugin_gives_a_kind_of_job_its_importance_and_size(dss, write, workspace):
    import_jobs(dss, write, [by_days("Deck crane", "Slewing ring", "Renew the studs", 1800, -40)])
    plugin = 'format = 1\n[practices.ours.job_types."slewing studs"]\nwords = ["stud"]\nman_hours = 12\n'
    (workspace / "plugins" / "ours.toml").write_text(plugin + 'importance = "life-limited"\n')
    (package,) = dss("work", *ON)["packages"]
    assert (package["importance"], package["man_hours"]) == ("life-limited", 12)


def test_can_it_wait_fails_safe(dss, write):
    import_jobs(dss, write, TROUBLED)

    def wait(unit, words):
        return dss("wait", "Gannet", unit, "--job", code_of(TROUBLED, words), *ON)

    assert wait("Diesel generator No.2", "No.2 Big end No.4")["verdict"] == "no"
    assert wait("Aux boiler", "soot")["verdict"] == wait("Bilge alarm panel", "float")["verdict"] == "no"
    assert wait("Rescue boat davit", "Ram")["verdict"] == "no"
    assert wait("Main SW pump", "Chip and paint")["verdict"] == "yes"
    unsure = wait("Main SW pump", "alignment")
    assert unsure["verdict"] == "unknown" and "Ask the chief engineer" in unsure["finding"]
    overhaul = wait("Diesel generator No.3", "Awaiting")
    assert overhaul["verdict"] != "yes" and list(overhaul["reserves_in_doubt"]) == ["Diesel generator No.2"]
    text = dss.text("wait", "Gannet", "Diesel generator No.3", *ON)
    assert "put off" not in text and "Put Diesel generator No.2 right first" in text


def test_with_no_history_the_risk_moves_with_her_records(dss, write):
    late = {f"g{n}": generator(n, overhaul_left=-2000) for n in (1, 2, 3)}
    leaking = {f"g{n}": generator(n, remark="Cooling water leak") for n in (1, 2, 3)}
    risks = []
    for vessel, generators in (("Gannet", {}), ("Puffin", late), ("Skua", leaking)):
        import_jobs(dss, write, sound_ship(**generators), vessel)
        systems = dss("ship", vessel, *ON)["systems"]
        risks.append(next(each["risk"]["value"] for each in systems if each["name"] == "Generators"))
    assert min(risks[1:]) > 1.5 * risks[0]


def test_a_thing_of_unknown_type_has_no_failure_rate(dss, write):
    import_jobs(dss, write, TROUBLED)
    units = {each["unit"] for each in dss("forecast", *ON)["units"]}
    assert "Main engine" in units and not units & {"Paint locker", "Rescue boat davit"}


def test_planned_man_hours_are_the_engine_departments_and_match_a_sum_by_hand(dss, write):
    looks = [by_days("Main engine", f"Gauge {letter}", "Check", 1, 1) for letter in "abcdefghijkl"]
    pistons = [by_hours("Main engine", f"Piston No.{n}", "Overhaul", 16_000, 9000) for n in range(1, 7)]
    import_jobs(dss, write, [*looks, *pistons, by_days("Mooring winch", "Drum", "Grease", 7, 3)])
    use = next(each["hours_per_day"] for each in dss("units", *ON)["units"] if each["unit"] == "Main engine")
    by_hand = 365 * 12 * 0.017 + 6 * 55 * 365 * use / 16_000
    dss("vessel", "Gannet", "--set", "engineers=2", "--set", "ratings=0", "--set", "safe_manning=2")
    dss("vessel", "Gannet", "--set", "keeps_watches=true")
    found = dss("ship", "Gannet", *ON)
    assert found["crew"]["planned_man_hours"] == pytest.approx(by_hand, abs=1)
    assert found["actions"] == []


def test_a_standby_test_is_a_run_wherever_it_stands_and_a_unit_in_use_needs_none(dss, write, services):
    rows = [
        *sound_ship(),
        by_hours("Diesel generator No.1", "Cooler", "Hydrostatic test", 1000, 500),
        *(by_days(f"Steering gear No.{n}", "Ram", "Grease", 30, 9) for n in (1, 2)),
        by_days("Autopilot", "Helm", "Try out the steering in each mode", 1, 1),
        by_days("Emergency generator", "Engine", "Test run", 91, 9),
    ]
    import_jobs(dss, write, rows)
    advice = advise(services, "Gannet", Run(), TODAY)
    tested = {unit.unit: unit.test_every_hours for unit in advice.context.risk.standby}
    assert tested["Steering gear No.2"] == 24 and tested["Diesel generator No.1"] is None
    assert [action.text for action in advice.actions] == ["Test Emergency generator weekly."]


def test_the_engine_picture_has_each_cylinders_share_of_its_interval(dss, write, services):
    import_jobs(dss, write, TROUBLED)
    charts = advise(services, "Gannet", Run(), TODAY).answer("engines").charts
    main, *generators = (chart["data"][0] for chart in charts)
    pistons = main["z"][main["y"].index("Piston, 16,000 h")]
    assert pistons == pytest.approx([1 - left / 16_000 for left in (40, 700, *[9000] * 4)], abs=1e-3)
    assert [max(map(max, each["z"])) > 1 for each in generators] == [False, True, True]


def test_an_empty_list_says_what_was_checked_and_what_was_not_understood(dss, write):
    import_jobs(
        dss, write, [*sound_ship(), ["Widget pump", "Rotor", "Examine", "When docked", "", "", "", ""]]
    )
    text = " ".join(dss.text("ship", "Gannet", *ON).split())
    assert "call for no action. Checked: the due dates of 93 jobs." in text
    assert "Not understood: when 1 job falls due and what kind of machine Widget pump may be" in text


def test_of_two_spent_lives_the_one_further_past_comes_first(dss, write):
    one_more_row = by_hours("Diesel generator No.1", "Big end No.1", "Renew big end bolts", 18_000, -10)
    ship = sound_ship(g1=generator(1, bolts_left=-10), g2=generator(2, bolts_left=-1300))
    import_jobs(dss, write, [*ship, one_more_row])
    first, second = dss("ship", "Gannet", *ON)["actions"][:2]
    assert "1,300 h late" in first["text"] and "10 h late" in second["text"]


def test_late_wires_of_all_her_cranes_are_one_action_and_cannot_wait(dss, write):
    rows = [
        by_days("Stores crane", "Hoisting wire", "Renew if necessary", 1100, -200),
        by_days("Hose davit", "Wire rope", "Renwal", 1100, -90),
        by_days("Hose davit", "Sheaves", "Grease", 1100, -90),
    ]
    import_jobs(dss, write, rows)
    first = dss("ship", "Gannet", *ON)["actions"][0]
    assert first["text"].startswith("Lifting wires: 2 are late") and sorted(first["codes"]) == ["J0", "J1"]
    assert dss("wait", "Gannet", "Stores crane", *ON)["verdict"] == "no"


def test_work_on_a_turbocharger_is_not_named_as_the_engines_overhaul(dss, write):
    unit = "Diesel generator No.1"
    titles = ("Dismantle the cartridge", "Measure clearances", "Clean the nozzle ring")
    rows = [by_hours(unit, "Turbocharger", title, 8000, -600) for title in titles]
    rows.append(by_hours(unit, "Overspeed trip", "Dismantle", 8000, -600))
    import_jobs(dss, write, rows)
    (action,) = dss("ship", "Gannet", *ON)["actions"]
    assert "8,000 h overhaul of Turbocharger" in action["text"]
    assert action["worth"].startswith("'Overspeed trip' is part of the work.")


def test_the_report_keeps_a_defect_among_much_small_late_work(dss, write, tmp_path):
    small = [by_days("Main engine", f"Linkage {n}", "Grease", 90 + 10 * n, -20 - 10 * n) for n in range(90)]
    defect = by_days("Galley range", "Plate", "Check", 90, 30, "Left plate is broken")
    absent = by_days("Stores crane", "Luffing wire", "Renew", 1100, 5, "This crane has no luffing wire")
    import_jobs(dss, write, [*small, defect, absent])
    dss("report", "Gannet", "--out", "report.html", *ON)
    assert "Repair (Left plate is broken)" in (tmp_path / "report.html").read_text()
    assert all("Stores crane" not in each["text"] for each in dss("ship", "Gannet", *ON)["actions"])


@pytest.mark.parametrize("longer", ["inspection & replacement", "renewal"])
def test_inspect_and_renew_at_two_intervals_is_a_life_limit_at_the_longer(dss, write, longer):
    rod = ("Diesel generator No.1", "Rod No.1")
    shorter = by_hours(*rod, "Connecting rod bolt inspection & replacement", 10_000, -500)
    import_jobs(dss, write, [shorter, by_hours(*rod, f"Connecting rod bolt {longer}", 20_000, 900)])
    found = {each["hours_left"]: each["importance"] for each in dss("work", *ON)["packages"]}
    assert found == {-500: "critical", 900: "life-limited"}


def test_each_main_engine_liner_is_a_package_of_its_own(dss, write):
    rows = [by_hours("Main engine", f"Cylinder liner No.{n}", "Overhaul", 24_000, 900) for n in (1, 2, 3)]
    import_jobs(dss, write, [*rows, by_hours("Main engine", "Chain drive", "Examine", 8000, 900)])
    assert Counter(each["position"] for each in dss("work", *ON)["packages"]) == Counter([1, 2, 3, None])


def test_a_late_oil_sample_needs_no_consent_and_gets_no_yes(dss, write):
    rows = [by_days("Steering gear No.1", "Hydraulic oil", "Send a sample for analysis", 180, -3)]
    import_jobs(dss, write, rows)
    assert dss("wait", "Gannet", "Steering gear No.1", "--job", "J0", *ON)["verdict"] == "unknown"
