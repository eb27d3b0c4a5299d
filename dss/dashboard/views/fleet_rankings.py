"""The home page's rankings: ships and their systems by what is at stake, and the systems built by hand."""

from collections.abc import Sequence

import streamlit as st

from dss.dashboard import parts
from dss.dashboard.navigation import link, page_for
from dss.dashboard.parts import services
from dss.dashboard.safe_text import markdown
from dss.dashboard.views import ship_actions
from dss.estimate import Estimate
from dss.presentation import chances
from dss.presentation import ship as shown
from dss.presentation.attention import name_of
from dss.presentation.wording import counted, hours, listed
from dss.reports.fleet import by_hand, concerns, first_to_do, one_page
from dss.reports.fleet_summary import FleetSummary
from dss.workspace.hand_built import HandBuilt, SystemRow
from dss.workspace.ships import Ship

_WARNINGS_IN_SIGHT = 4
_MOST_SHIPS = 12
_MOST_SYSTEMS = 8
_MOST_HAND_BUILT = 40
_WIDTHS = (3, 3, 3, 3, 3)
_HAND_BUILT_WIDTHS = (2, 3, 3, 4)


def _chance(chance: Estimate | None) -> str:
    if not chance:
        return ":gray[Not known]"
    return f"**{chances.share(chance.value)}** :gray[:small[({chances.reach(chance)})]]"


def _headers(widths: Sequence[int], *titles: str) -> None:
    for column, title in zip(st.columns(widths), titles, strict=True):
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
        _headers(
            _WIDTHS, "Ship", "Loses propulsion", "Loses power", "Loses steering", "Cannot be mended at sea"
        )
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
        _headers(_WIDTHS, "System", "Ship", "Stops the ship", "Cannot be mended at sea", "")
        for ship, system in shown.systems_at_stake(ships)[:_MOST_SYSTEMS]:
            loss = system.loss
            name, vessel, stops, lasting, flag = st.columns(_WIDTHS, vertical_alignment="center")
            with name:
                link("system", system.name, model=system.model, view="Voyage risk")
            vessel.markdown(markdown(name_of(ship.vessel)))
            stops.markdown(_chance(loss.risk if loss else None))
            lasting.markdown(_chance(loss.lasting if loss else None))
            flag.caption(shown.worth_knowing(ship, system))


def to_do(fleet: FleetSummary) -> None:
    """The top few actions of all ships, and the summary that holds them."""
    ship_actions.show(fleet.actions, first_to_do(fleet), with_vessel=True)
    parts.warnings(fleet.set_aside[:_WARNINGS_IN_SIGHT])
    parts.download("Download the fleet's summary", "fleet-summary.html", lambda: one_page(fleet))


def at_stake(ships: Sequence[Ship]) -> None:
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


def _page_for(row: SystemRow) -> str:
    if row.error:
        return "build"
    return page_for(services().models.open(row.model).model)


def _hand_built_row(row: SystemRow) -> None:
    vessel, name, chance, attention = st.columns(_HAND_BUILT_WIDTHS, vertical_alignment="center")
    vessel.markdown(markdown(row.vessel))
    with name:
        link(_page_for(row), row.name, model=row.model)
    if row.risk:
        interval = markdown(f"({chances.reach(row.risk)})")
        chance.markdown(
            f"**{chances.share(row.risk.value)}** in {hours(row.mission_hours or 0)} :gray[{interval}]"
        )
    said = markdown("; ".join(concerns(row)))
    attention.markdown(f":{'red' if row.error or row.parts_due else 'orange'}[{said}]" if said else "")
    if row.parts_due and _page_for(row) != "overhauls":
        with attention:
            link("overhauls", "See the parts", model=row.model, plan="Parts due")


def hand_built(result: HandBuilt, leads: bool) -> None:
    """Shows the systems, if there are any. It `leads` the page in a workspace with systems but no files."""
    if not result.systems:
        return
    answer = by_hand(result)
    rows = result.systems
    if leads:
        parts.finding(answer)
    else:
        st.markdown(f"**Systems built by hand.** {markdown(' '.join([answer.finding, *answer.details]))}")
    if len(rows) > _MOST_HAND_BUILT:
        vessel = parts.chosen(
            "Vessel", "ship", ["All", *sorted({row.vessel for row in rows if row.vessel})], width=300
        )
        rows = [row for row in rows if vessel in ("All", row.vessel)]
    with st.container(border=True, gap="xsmall"):
        _headers(_HAND_BUILT_WIDTHS, "Vessel", "System", "Chance of failing (range)", "Worth knowing")
        for row in rows[:_MOST_HAND_BUILT]:
            _hand_built_row(row)
    if len(rows) > _MOST_HAND_BUILT:
        st.caption(
            f"These are the {_MOST_HAND_BUILT} most urgent of {len(rows):,}. Choose a vessel to see the rest."
        )
    with st.container(horizontal=True):
        link("logs", "Import files")
        link("refit", "Refit from the logs")
        link("build", "Build a system", model="new")
    parts.method(answer)
