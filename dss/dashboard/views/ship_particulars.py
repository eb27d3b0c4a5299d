"""Asks for what no file says of a ship: her day rate, her crew and her safe manning."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.parts import services
from dss.model.schema import MAX_PEOPLE
from dss.presentation.wording import listed, number
from dss.ship.particulars import Particulars

_ASKED = ("day_rate", "engineers", "safe_manning")


def _box(label: str, ship: Particulars, name: str, least: float, most: float | None = None) -> float | None:
    """Empty until it is stated, so that nothing assumed passes for hers."""
    value = getattr(ship, name)
    return st.number_input(
        label,
        least,
        most,
        type(least)(value) if ship.is_stated(name) else None,
        placeholder=f"{number(value)} assumed" if value is not None else "Not stated",
        format="%d" if isinstance(least, int) else "%.12g",
    )


def _form(vessel: str, ship: Particulars, key: str) -> None:
    sisters = services().ship_review().sisters_of(vessel)
    with st.form(f"particulars {key} {vessel} {ship!r}", border=False):
        given: dict[str, Any] = {}
        with st.container(horizontal=True):
            given["day_rate"] = _box(
                f"A day without her costs, {parts.markdown(ship.currency)}", ship, "day_rate", 1.0
            )
            given["engineers"] = _box("Engineers aboard", ship, "engineers", 2, MAX_PEOPLE)
            given["safe_manning"] = _box("Safe manning, engineers", ship, "safe_manning", 1, MAX_PEOPLE)
        with (
            st.expander("Pay, watches and currency"),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
            given["monthly_pay"] = _box("An engineer, a month", ship, "monthly_pay", 1.0)
            given["man_hour_price"] = _box("A man-hour of work", ship, "man_hour_price", 0.01)
            currency = st.text_input("Currency of her log", ship.currency, 8, help="Nothing is converted.")
            given["currency"] = currency.strip() or None
            given["keeps_watches"] = st.checkbox("Engine room manned at night", ship.keeps_watches)
        with st.container(horizontal=True, vertical_alignment="center"):
            is_saved = st.form_submit_button("Save her particulars", type="primary")
            for_all = bool(sisters) and st.form_submit_button(
                parts.markdown(f"Save for {listed(sisters, 3)} too")
            )
    if is_saved or for_all:
        services().settings.of_vessel(vessel, **given)
        for sister in sisters if for_all else ():
            services().settings.of_vessel(
                sister, **{name: value for name, value in given.items() if value is not None}
            )
        st.rerun()


def ask(vessel: str, key: str) -> None:
    """It stands open until the three main ones are stated."""
    ship = services().snapshot().particulars_of(vessel)
    is_known = all(map(ship.is_stated, _ASKED))
    title = "State her day rate, crew and safe manning. Until then, prices are assumed."
    if is_known:
        title = (
            f"{number(ship.day_rate)} {ship.currency} a day, {ship.engineers} engineers, "
            f"safe manning {ship.safe_manning}"
        )
    with st.expander(parts.markdown(title), expanded=not is_known):
        _form(vessel, ship, key)


def saving(name: str, shown: object, save: Callable[[Any], None]) -> dict[str, Any]:
    """For a control that saves at once. Its key holds the saved value, so it follows others' changes."""
    key = f"{name} {shown}"

    def on_change() -> None:
        with parts.guarded():
            save(st.session_state[key])

    return {"key": key, "on_change": on_change}
