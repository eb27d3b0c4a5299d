"""Each cost keeps its currency, and is converted only by a stated rate."""

import shutil

import pytest
from hypothesis import given
from hypothesis import strategies as st

from dss.ship.money import Exchange, Money, mean_cost
from tests.helpers import ROOT
from tests.ships import ON, history

FOUR_CURRENCIES = ROOT.parent / "shared" / "awkward" / "records" / "currencies.csv"
YEN = 150
HEAD = "Vessel,Component,Job Class,Date Done"


def state(dss, *values, vessel="Gannet"):
    return dss("vessel", vessel, *(f"--set={each}" for each in values))


def costs_of(dss):
    return [(each["cost"], each["currency"]) for each in dss("records")["records"]]


def advice_of(ship, rate=1):
    """Her decisions, and her money in dollars."""
    decisions = (
        [each["text"] for each in ship["actions"]],
        [each["best"]["days"] for each in ship["inspections"]],
    )
    money = [each["advised"]["cost"]["value"] for each in ship["overhauls"]]
    money += [each["total_cost"]["value"] for each in ship["crew"]["levels"]]
    return (*decisions, ship["crew"]["recommended"], pytest.approx([each / rate for each in money]))


@pytest.mark.parametrize("mark", ["", "¥"])
def test_the_same_ship_in_yen_gets_the_same_advice(dss, write, monkeypatch, tmp_path, mark):
    dss("import", write("dollars.csv", history()))
    state(dss, "safe_manning=3", "day_rate=12000")
    in_dollars = advice_of(dss("ship", "Gannet", *ON))
    assert any("Shorten" in text for text in in_dollars[0])
    monkeypatch.setenv("DSS_WORKSPACE", str(tmp_path / "other"))
    dss("import", write("yen.csv", history(currency=mark, factor=YEN)))
    values = state(
        dss, "currency=JPY", "safe_manning=3", f"day_rate={12000 * YEN}", f"exchange_rate.USD={YEN}"
    )
    assert values["particulars"]["monthly_pay"] == 9000 * YEN
    *decisions, money = advice_of(dss("ship", "Gannet", *ON), YEN)
    assert (*decisions, money.expected) == in_dollars


def test_money_advice_is_withheld_until_there_is_a_rate_or_her_own_prices(dss, write):
    dss("import", write("yen.csv", history(factor=YEN)))
    values = state(dss, "currency=JPY", "engineers=3", "safe_manning=4")
    assert values["particulars"]["monthly_pay"] is None
    ship = dss("ship", "Gannet", *ON)
    assert (ship["overhauls"], ship["inspections"], ship["crew"]["recommended"]) == ([], [], None)
    assert (
        ship["actions"][0]["text"] == "Bring her to 4 engineers." and ship["spares"] and not ship["set_aside"]
    )
    text = dss.text("ship", "Gannet", *ON)
    assert "exchange_rate.USD" in text and "9,000 JPY" not in text
    assert "exchange_rate.USD" in dss.refuses("staff", "proposed:Gannet/Main engine")
    state(dss, "day_rate=3000000", "man_hour_price=7500")
    ship = dss("ship", "Gannet", *ON)
    assert len(ship["overhauls"]) == 2 and ship["crew"]["recommended"] is None
    state(dss, "monthly_pay=1350000")
    assert dss("ship", "Gannet", *ON)["crew"]["recommended"] == 4


def test_a_stated_price_keeps_its_currency_when_hers_changes(dss, write):
    dss("import", write("log.csv", history(currency="USD")))
    state(dss, "day_rate=12000", "overhaul_cost.Main engine=5000", "safe_manning=3")
    before = advice_of(dss("ship", "Gannet", *ON))
    assert state(dss, "currency=NOK", "exchange_rate.USD=10")["particulars"]["stated_in"] == {
        "day_rate": "USD"
    }
    *decisions, money = advice_of(dss("ship", "Gannet", *ON), 10)
    assert (*decisions, money.expected) == before
    assert state(dss, "day_rate=130000")["particulars"]["stated_in"] == {}
    assert "above 0" in dss.refuses("vessel", "Gannet", "--set", "exchange_rate.USD=0", "--set", "day_rate=1")
    assert state(dss)["particulars"]["day_rate"] == 130_000


def test_a_new_currency_warns_of_the_logged_costs_that_it_relabels(dss, write):
    rows = ["Gannet,Fire pump,Breakdown,2026-02-01,700", "Gannet,Fire pump,Breakdown,2026-05-01,EUR 90"]
    dss("import", write("log.csv", "\n".join([f"{HEAD},Cost", *rows])))
    assert "1 of her logged costs" in dss.text("vessel", "Gannet", "--set", "currency=NOK")
    assert "logged costs" not in dss.text("vessel", "Gannet", "--set", "engineers=3")


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Cost", "SGD 1300", (1300, "SGD")),
        ("Cost", '"1,300.50 nok"', (1300.5, "NOK")),
        ("Cost", "-€40", (-40, "€")),
        ("Cost", "US$70", (70, "US$")),
        ("Cost", "70", (70, None)),
        ("Cost (JPY)", "70", (70, "JPY")),
        ("Cost in EUR", "70", (70, "EUR")),
        ("Cost (EUR)", "GBP 70", (70, "GBP")),
        ("Cost,Currency", "70,DKK", (70, "DKK")),
        ("Cost (VAT)", "70", (70, None)),
    ],
)
def test_a_costs_currency_is_read_from_its_cell_its_column_or_its_header(dss, write, header, cell, expected):
    dss("import", write("log.csv", f"{HEAD},{header}\nGannet,Fire pump,Breakdown,2026-02-01,{cell}"))
    assert costs_of(dss) == [expected]


def test_costs_in_two_currencies_are_not_added_without_a_rate(dss, write):
    rows = ["Gannet,Fire pump,Breakdown,2026-02-01,$1000", "Gannet,Fire pump,Breakdown,2026-05-01,NOK 10500"]
    dss("import", write("log.csv", "\n".join([f"{HEAD},Cost", *rows])))
    (vessel,) = dss("overview", *ON)["vessels"]
    assert (vessel["cost"], vessel["costs"]) == (None, {"USD": 1000, "NOK": 10500})
    forecast = dss("forecast")
    assert forecast["vessels"][0]["cost"] is None and "exchange_rate.NOK" in forecast["warnings"][-1]
    state(dss, "exchange_rate.NOK=0.1")
    assert dss("overview", *ON)["vessels"][0]["cost"] == 2050
    (vessel,) = dss("forecast")["vessels"]
    assert vessel["cost"]["value"] == pytest.approx(1025 * vessel["failures"]["value"], rel=0.1)


@pytest.mark.skipif(not FOUR_CURRENCIES.exists(), reason="the shared files are absent")
def test_the_shared_file_of_four_currencies(dss):
    dss("import", FOUR_CURRENCIES)
    (vessel,) = dss("overview", "--on", "2026-12-01")["vessels"]
    assert vessel["costs"] == {"USD": 1000, "JPY": 150_000, "NOK": 10_500, "SGD": 1300}


def test_costs_of_format_3_get_their_currencies_and_what_was_stated_stays(dss, workspace):
    shutil.unpack_archive(ROOT / "tests" / "fixtures" / "format-3" / "fleet.duckdb.zip", workspace)
    assert costs_of(dss) == [(800, "USD"), (90_000, "¥"), (4000, "KR"), (300, None), (700, "EUR")]
    stated = state(dss, vessel="Puffin")["particulars"]
    assert (stated["currency"], stated["day_rate"], stated["carried"]) == ("EUR", 15_000, {"fire-pump": 2})
    dss("vessel", "Gannet", "--rename", "Tern")  # her records are worked out afresh
    assert sorted(costs_of(dss))[-1] == (90_000, "¥")


def test_a_shared_sign_means_her_own_currency():
    exchange = Exchange({"gannet": "SGD"})
    assert exchange.totals([Money(5, "$", "Gannet"), Money(7, "$", "Puffin")], "SGD") == {"SGD": 5, "USD": 7}


@given(
    st.lists(st.tuples(st.floats(1, 1e6), st.sampled_from(["USD", "JPY"])), min_size=1), st.floats(0.01, 500)
)
def test_a_mean_cost_is_the_same_whichever_way_it_is_converted(costs, rate):
    exchange = Exchange(rates={("USD", "JPY"): rate})
    in_yen = sum(amount * (rate if currency == "USD" else 1) for amount, currency in costs) / len(costs)
    mean = mean_cost([Money(*each) for each in costs])
    assert exchange.total(mean, "JPY") == pytest.approx(in_yen)
    assert exchange.total(mean, "USD") == pytest.approx(in_yen / rate)


def test_withheld_advice_is_no_all_clear(dss, write):
    dss("import", write("yen.csv", history(factor=YEN)))
    state(dss, "currency=JPY")
    text = dss.text("ship", "Gannet", "--on", "2025-01-01")  # no overhaul is due then
    assert "withheld until you state an exchange rate" in text and "call for no action" not in text
