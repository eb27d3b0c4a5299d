"""Asks for what no file says of a ship: her prices, her crew and her spares."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

from dss.advice.context import ShipContext
from dss.advice.work import listing
from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.tables import scrolling_tables
from dss.descriptions import IMPORTANCES
from dss.errors import InputError, suggest
from dss.model.schema import MAX_PEOPLE
from dss.presentation.wording import listed, number

_MAIN = ("day_rate", "engineers", "safe_manning")


class _Box(NamedTuple):
    """How a number is asked for. Its limits are whole numbers if it must be one."""

    label: str
    least: float
    most: float | None = None
    help: str | None = None


_BOXES = {
    "day_rate": _Box("A day without her costs, {currency}", 1.0),
    "engineers": _Box("Engineers aboard", 2, MAX_PEOPLE),
    "ratings": _Box("Engine ratings aboard", 0, MAX_PEOPLE),
    "safe_manning": _Box("Safe manning, engineers", 1, MAX_PEOPLE),
    "monthly_pay": _Box("An engineer, a month, {currency}", 1.0),
    "man_hour_price": _Box("A man-hour of work, {currency}", 0.01),
    "shore_hands": _Box("Fitters to hire at a workshop", 0, 100),
    "lead_days": _Box("Days from order to delivery", 0.1, 1000.0),
    "service_level": _Box("Breakdowns that should find a spare on board, %", 50.0, 99.9),
    "carried": _Box("Kept now, on board or on order", 0, 1000),
    "overhaul_cost": _Box("An overhaul's parts and services, {currency}", 1.0),
    "breakdown_cost": _Box("A breakdown's parts and services, {currency}", 1.0),
    "exchange_rate": _Box("One {subject} is worth, in {currency}", 1e-9, help="The rate serves every ship."),
    "warning_hours": _Box(
        "How long from first sign to breakdown, in days?",
        0.001,
        help="From when an engineer could first notice a leak, a noise or heat, in her usual running. "
        "The answer serves every ship with this type.",
    ),
}


class _Value(NamedTuple):
    stated: float | None
    assumed: float | None = None
    currency: str = ""
    scale: float = 1.0
    """What the stored value is multiplied by, to be shown."""


def _value(name: str, subject: str, ship: ShipContext) -> _Value:
    particulars = ship.particulars
    facts = ship.known.facts_of(subject)
    match name:
        case "carried":
            return _Value(ship.known.spares_carried(ship.vessel, subject))
        case "overhaul_cost":
            return _Value(facts.overhaul_cost, currency=facts.currency if facts.overhaul_cost else "")
        case "breakdown_cost":
            return _Value(
                facts.breakdown_cost, currency=facts.breakdown_currency if facts.breakdown_cost else ""
            )
        case "exchange_rate":
            return _Value(ship.known.exchange.rate(subject, particulars.currency))
        case "warning_hours":
            use = next((each.hours_per_day for each in ship.types if each.name == subject), 24.0)
            return _Value(facts.warning_hours, scale=1 / use)
    value = ship.prices.with_prices(particulars)[name]
    scale = 100.0 if name == "service_level" else 1.0
    return _Value(
        value if particulars.is_stated(name) else None, value, particulars.stated_in.get(name, ""), scale
    )


def _number(key: str, ship: ShipContext, saves_at_once: bool = False) -> float | None:
    """A box that is empty until it is stated, so that nothing assumed passes for hers."""
    name, _, subject = key.partition(".")
    if name not in _BOXES:
        raise InputError(f"an advisor asks for '{key}', which is no particular. {suggest(name, _BOXES)}")
    box = _BOXES[name]
    stated, assumed, currency, scale = _value(name, subject, ship)
    currency = currency or ship.particulars.currency

    def save(new: float | None) -> None:
        _state(ship.vessel, {key: new if new is None or scale == 1 else round(new / scale, 8)})

    shown = stated if stated is None or scale == 1 else float(f"{stated * scale:.4g}")
    ask_for: Callable[..., float | None] = st.number_input
    return ask_for(
        markdown(box.label.format(currency=currency, subject=subject)),
        box.least,
        box.most,
        None if shown is None else max(type(box.least)(shown), box.least),
        step=type(box.least)(1),
        placeholder="Not stated" if assumed is None else f"{number(assumed * scale)} assumed",
        format="%d" if isinstance(box.least, int) else "%.12g",
        help=box.help,
        width=320 if saves_at_once else "stretch",
        **(_saving(f"{ship.vessel} {key}", stated, save) if saves_at_once else {}),
    )


def _state(vessel: str, values: dict[str, Any]) -> None:
    services().settings.state(vessel, values, services().snapshot())


def _saving(name: str, shown: object, save: Callable[[Any], None]) -> dict[str, Any]:
    """The settings of a control that saves at once. Its key holds the value, to follow others' changes."""
    key = f"{name} {shown}"

    def on_change() -> None:
        with parts.guarded():
            save(st.session_state[key])

    return {"key": key, "on_change": on_change}


def _package_price(label: str, ship: ShipContext) -> None:
    package = listing.package_named(label, ship)
    prices = ship.packers[package.unit].stated_price(package.jobs)
    stated = next((each.amount for each in prices if each.currency == ship.prices.currency), None)

    def save(price: float | None) -> None:
        listing.state_price(services().settings, ship, label, price)

    st.number_input(
        markdown(f"Its parts and services on all sisters, {ship.prices.currency}"),
        1.0,
        value=stated and max(stated, 1.0),
        format="%.12g",
        placeholder="Not stated",
        width=300,
        **_saving(f"price {label}", stated, save),
    )


def _due_check(vessel: str) -> None:
    """It reads her earlier lists, so it waits until it is asked for."""
    fold = st.popover("Check these dates on her past", key=f"due check {vessel}", on_change="rerun")
    if fold.open:
        with fold:
            here = services()
            answer = listing.check_answer(
                parts.computed("due check", lambda run: here.due_check(run, vessel))
            )
            st.markdown(markdown(" ".join([answer.finding, *answer.details, *answer.method])))
            scrolling_tables(answer.tables)


def control(key: str, ship: ShipContext) -> None:
    """The control for a particular that an advisor asks for. It saves at once."""
    if key == "workshops":
        ports = {call.port: call.workshop for call in (ship.timeline.calls if ship.timeline else ())}

        def tick(chosen: list[str]) -> None:
            services().settings.workshops(
                {port: port in chosen for port in ports if (port in chosen) != ports[port]}
            )

        ticked = [port for port in ports if ports[port]]
        st.multiselect(
            "Ports with a workshop, for all ships", list(ports), ticked, **_saving(key, ports, tick)
        )
    elif key.startswith("importance."):
        label = key.partition(".")[2]
        stands = listing.package_named(label, ship).importance

        def correct(importance: str) -> None:
            listing.correct_importance(services().settings, ship, label, importance)

        saving = _saving(key, stands, correct)
        st.selectbox(
            "Its importance, on all sisters", IMPORTANCES, IMPORTANCES.index(stands), width=220, **saving
        )
    elif key.startswith("price."):
        _package_price(key.partition(".")[2], ship)
    elif key == "due_check":
        _due_check(ship.vessel)
    elif key == "keeps_watches":
        now = ship.particulars.keeps_watches
        saving = _saving(f"{ship.vessel} {key}", now, lambda new: _state(ship.vessel, {key: new}))
        st.checkbox("Engine room manned at night", now, **saving)
    else:
        _number(key, ship, saves_at_once=True)


def _form(ship: ShipContext) -> None:
    particulars = ship.particulars
    sisters = services().ship_review().sisters_of(ship.vessel)
    with st.form(f"particulars {ship.vessel} {particulars!r}", border=False):
        with st.container(horizontal=True):
            given: dict[str, Any] = {name: _number(name, ship) for name in _MAIN}
        with st.expander("Pay and currency"), st.container(horizontal=True, vertical_alignment="bottom"):
            given |= {name: _number(name, ship) for name in ("monthly_pay", "man_hour_price")}
            explained = (
                "For her advice, the prices that you enter now, and logged costs that name no currency."
            )
            currency = st.text_input("Her currency", particulars.currency, 8, help=explained)
        with st.container(horizontal=True, vertical_alignment="center"):
            is_saved = st.form_submit_button("Save her particulars", type="primary")
            for_all = bool(sisters) and st.form_submit_button(markdown(f"Save for {listed(sisters, 3)} too"))
    if is_saved or for_all:
        # A price that is left as it was keeps the currency that it was stated in.
        changed = {name: value for name, value in given.items() if value != _value(name, "", ship).stated}
        _state(ship.vessel, changed | {"currency": currency.strip() or None})
        hers = services().snapshot().particulars_of(ship.vessel)
        shared = {
            name: value for name, value in given.items() if value is not None and name not in hers.stated_in
        }
        for sister in sisters if for_all else ():
            _state(sister, shared | {"currency": hers.currency})
        st.rerun()


def ask(ship: ShipContext) -> None:
    """The form for her main particulars, which stands open until they are stated."""
    particulars = ship.particulars
    is_known = all(map(particulars.is_stated, _MAIN))
    title = "State her day rate, crew and safe manning. Until then, prices are assumed."
    if is_known:
        currency = particulars.stated_in.get("day_rate", particulars.currency)
        day_rate = f"{number(particulars.day_rate or 0)} {currency}"
        title = (
            f"{day_rate} a day, {particulars.engineers} engineers, safe manning {particulars.safe_manning}"
        )
    with st.expander(markdown(title), expanded=not is_known):
        _form(ship)
