"""The part of the home page that ranks the ships, and their systems, by what is at stake."""

from collections.abc import Sequence

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.navigation import link
from dss.dashboard.parts import markdown
from dss.dashboard.views import ship_actions
from dss.estimate import Estimate
from dss.presentation import chances
from dss.presentation import ship as shown
from dss.presentation.attention import name_of
from dss.presentation.wording import counted, listed
from dss.reports.fleet import first_to_do, one_page
from dss.reports.fleet_summary import FleetSummary
from dss.workspace.ships import Ship

_ACTIONS_IN_SIGHT = 4
_MOST_SHIPS = 12
_MOST_SYSTEMS = 8
_WIDTHS = (3, 3, 3, 3, 3)


def _chance(chance: Estimate | None) -> str:
    if not chance:
        return ":gray[Not known]"
    return f"**{chances.share(chance.value)}** :gray[:small[({chances.reach(chance)})]]"


def _headers(*titles: str) -> None:
    for column, title in zip(st.columns(_WIDTHS), titles, strict=True):
        column.caption(title)


def _ship(ship: Ship) -> None:
    name, *cells = st.columns(_WIDTHS, vertical_alignment="center")
    with name:
        assumed = "" if ship.has_history else " (rates assumed)"
        link("ship", name_of(ship.vessel) + assumed, vessel=ship.vessel, show="Overview", period="30 days")
        if ship.problems:
            st.caption(":red[A system needs mending.]")
        if ship.missing:
            st.caption(
                f"{counted(len(ship.missing), 'system')} not counted", help=markdown(listed(ship.missing, 20))
            )
    lasting = ship.any_function.lasting if ship.any_function else None
    for cell, chance in zip(cells, [*(function.risk for function in ship.functions), lasting], strict=True):
        cell.markdown(_chance(chance))


def _ships(ships: Sequence[Ship]) -> None:
    with st.container(border=True, gap="xsmall"):
        _headers("Ship", "Loses propulsion", "Loses power", "Loses steering", "Cannot be mended at sea")
        for ship in ships[:_MOST_SHIPS]:
            _ship(ship)
        if len(ships) > _MOST_SHIPS:
            rest = st.expander(f"{len(ships) - _MOST_SHIPS} more", key="more ships", on_change="rerun")
            if rest.open:
                with rest:
                    for ship in ships[_MOST_SHIPS:]:
                        _ship(ship)


def _systems(ships: Sequence[Ship]) -> None:
    with st.container(border=True, gap="xsmall"):
        _headers("System", "Ship", "Stops the ship", "Cannot be mended at sea", "")
        for stake in shown.systems_at_stake(ships)[:_MOST_SYSTEMS]:
            loss = stake.system.loss
            name, vessel, stops, lasting, flag = st.columns(_WIDTHS, vertical_alignment="center")
            with name:
                link("system", stake.system.name, model=stake.system.model, view="Voyage risk")
            vessel.markdown(markdown(name_of(stake.ship.vessel)))
            stops.markdown(_chance(loss.risk if loss else None))
            lasting.markdown(_chance(loss.lasting if loss else None))
            flag.caption(shown.worth_knowing(stake))


def to_do(fleet: FleetSummary) -> None:
    """The top few actions of all ships, and the summary that holds them."""
    ship_actions.show(fleet.actions, first_to_do(fleet), _ACTIONS_IN_SIGHT, with_vessel=True)
    parts.warnings(fleet.set_aside[:_ACTIONS_IN_SIGHT])
    parts.download("Download the fleet's summary", "fleet-summary.html", lambda: one_page(fleet))


def show(ships: Sequence[Ship]) -> None:
    if not any(ship.any_function for ship in ships):
        return
    st.markdown(f"**Most at stake in the next 30 days: {markdown(name_of(ships[0].vessel))}.**")
    _ships(ships)
    _systems(ships)
    st.caption(f"Both lists are in order of what is at stake. {shown.AT_STAKE}")
    unreviewed = [ship for ship in ships if ship.proposed]
    with st.container(horizontal=True):
        for ship in unreviewed[:4]:
            link(
                "ship", f"Review {name_of(ship.vessel)}'s proposed systems", vessel=ship.vessel, show="Review"
            )
