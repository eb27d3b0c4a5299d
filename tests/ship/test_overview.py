"""Answers from the files alone."""

import runpy

import numpy as np
import pytest
from scipy import stats

from dss.analyses.sisters import Exposure, rate_ratio
from dss.files import DATA
from dss.ship.defects import DefectState
from tests.sheets import TODAY, ago


def test_a_ratio_of_one_type_against_scipys_exact_binomial_interval():
    ratio = rate_ratio([Exposure(20, 2.0)], [Exposure(15, 4.0)])
    shares = stats.binomtest(20, 35).proportion_ci()
    assert [ratio.value, ratio.low, ratio.high] == pytest.approx(
        [10 / 3.75, *(2 * share / (1 - share) for share in shares)]
    )


@pytest.mark.parametrize(("true_ratio", "bad_units"), [(1, False), (2, False), (1, True)])
def test_the_ratios_range_holds_a_known_truth(true_ratio, bad_units):
    rng = np.random.default_rng(4)
    held = 0
    for _ in range(400):
        rates = rng.lognormal(-1, 1, 20)
        years = rng.uniform(2, 12, (2, 20))
        quirks = rng.gamma(4, 1 / 4, (2, 20)) if bad_units else 1
        own, others = rng.poisson(rates * years * quirks * np.array([[true_ratio], [1]]))
        ratio = rate_ratio(list(map(Exposure, own, years[0])), list(map(Exposure, others, years[1])))
        held += ratio.low <= true_ratio <= ratio.high
    assert (0.85 if bad_units else 0.93) < held / 400 < 0.995


def test_worst_units_and_repeats_count_breakdowns_and_not_lines(dss, write):
    rows = [
        ("Fan", 400, "W0", "Old", 99, 9000),
        *(("Fan", 30, "W1", part, 5, 100) for part in ("Belt", "Bearing", "Motor")),
        *(("Pump", days, f"W{days}", "Seal", 1, 10) for days in (200, 50, 41, 20)),
    ]
    lines = [
        f"{unit},{ago(days)},failure,{order},{part},{down},{cost}"
        for unit, days, order, part, down, cost in rows
    ]
    dss("import", write("a.csv", "\n".join(["unit,date,event,WO,part,downtime,cost", *lines])))
    overview = dss("overview", "--on", TODAY)
    tolls = [
        [toll[key] for key in ("unit", "failures", "downtime_hours", "cost")] for toll in overview["worst"]
    ]
    assert tolls == [["Pump", 4, 4, 40], ["Fan", 1, 5, 300]]
    assert [(run["unit"], run["failures"], run["days"]) for run in overview["repeats"]] == [("Pump", 3, 30)]
    assert dss("overview", "--on", ago(45))["vessels"][0]["failures"] == 3


def test_an_older_defect_list_does_not_reopen_a_defect(dss, write):
    headers = "No,Component,Date Raised,Defect,Date Closed,Status\n"
    dss("import", write("new.csv", f"{headers}1,Fan,{ago(9)},Out of order,{ago(2)},Closed"))
    dss("import", write("old.csv", f"{headers}7,Fan,{ago(9)},Out of order,,Open"))
    assert dss("overview", "--on", TODAY)["defects"] == []
    dss("imports", "--undo", 1)
    assert dss("overview", "--on", TODAY)["finding"] == "Fan is out of service."


def test_the_example_fleet_is_its_generators_and_reads_without_a_note(dss, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(DATA)
    generator = runpy.run_path(str(DATA / "make_example_fleet.py"))
    generator["main"](tmp_path)
    for path in (DATA / "example-fleet").glob("*.csv"):
        assert path.read_text() == (tmp_path / path.name).read_text()
    result = dss("import", "example:fleet")
    assert (result["notes"], result["rejected"], result["doubts"], result["new_units"]) == ([], [], [], 558)


@pytest.mark.parametrize(
    ("words", "is_out"),
    [
        ("Out of service: bearing", True),
        ("Crankpin damaged - engine cannot be run", True),
        ("No suction. U/S", True),
        ("Local pressure gauge out of order", False),
        ("Leaking but not out of service", False),
    ],
)
def test_only_the_units_own_state_puts_it_out_of_service(dss, write, services, words, is_out):
    dss(
        "import",
        write("defects.csv", f"Component,Date Raised,Description,Status\nAE 1,{ago(1)},{words},Open"),
    )
    (defect,) = services.overview().defects
    assert defect.out_of_service == is_out
    services.register.set_defect_state(defect, DefectState.IN_USE if is_out else DefectState.OUT)
    assert services.overview().defects[0].out_of_service != is_out


def test_a_reworded_defect_is_closed_and_one_left_out_is_marked(dss, write, services):
    headers = "Component,Date Raised,Defect,Date Closed\n"
    dss("import", write("a.csv", f"{headers}Fan,{ago(9)},Belt slipping,\nBoiler,{ago(9)},Leak,"))
    dss("import", write("b.csv", f"{headers}Fan,{ago(9)},Belt slipping - new belt fitted,{ago(2)}"))
    assert [(defect.unit, defect.is_dropped) for defect in services.overview().defects] == [("Boiler", True)]
