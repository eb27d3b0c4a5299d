"""Reports of one page: an assessment, the case for an interval, and the fleet's summary."""

from dss import __version__
from dss.analyses.advice.overhauls import OverhaulAdvice
from dss.analyses.advice.waiting import Assessment
from dss.presentation import ship as risk
from dss.presentation.advice import actions, overhauls, waiting
from dss.presentation.advice.standings import Standings
from dss.presentation.answer import Answer
from dss.presentation.attention import name_of
from dss.presentation.fleet import action_row, first_to_do, ship_row
from dss.presentation.reports.printing import page, section
from dss.presentation.wording import counted, day, listed
from dss.workspace.ship_advice import ShipAdvice

_LINES_A_TABLE = 14
_LINES_FOR_SHIPS = 15
_LINES_FOR_ACTIONS = 24


def _sheet(title: str, about: str, answer: Answer, advice: ShipAdvice, signers: list[str]) -> bytes:
    sections = [
        section(name, rows, _LINES_A_TABLE, rest_in="the dashboard")
        for name, rows in answer.tables.items()
        if rows
    ]
    subtitle = f"{day(advice.on)}. ship-dss {__version__}. {about}"
    return page(
        "sheet.html",
        f"{name_of(advice.vessel)}: {title}",
        subtitle,
        answer=answer,
        sections=sections,
        signers=signers,
    )


def assessment(found: Assessment, advice: ShipAdvice) -> bytes:
    about = " ".join([waiting.label(found.matter), advice.code_of(found.matter.unit)])
    answer = waiting.assessment(found, advice.ship)
    return _sheet("can it wait?", about, answer, advice, ["Chief engineer", "Master", "Superintendent"])


def case_for_interval(found: OverhaulAdvice, advice: ShipAdvice) -> bytes:
    units = listed([f"{unit} {advice.code_of(unit)}".strip() for unit in found.units])
    about = f"{units}. The interval in use is from {found.in_use.source}."
    answer = overhauls.case(found, advice.particulars)
    return _sheet(
        f"overhaul interval of {found.type}", about, answer, advice, ["Chief engineer", "Superintendent"]
    )


def fleet_summary(fleet: Standings) -> bytes:
    ships = fleet.ships
    steps = list(map(action_row, fleet.actions))
    answer = Answer(
        first_to_do(fleet),
        method=[
            actions.ORDER,
            f"The ships are in order of what is at stake. {risk.AT_STAKE} Ranges are 95%.",
        ],
    )
    sections = [
        section("What to do", steps, _LINES_FOR_ACTIONS, rest_in="the ships' reports"),
        section(
            "Chances in the next 30 days",
            list(map(ship_row, ships)),
            _LINES_FOR_SHIPS,
            rest_in="the dashboard",
        ),
    ]
    when = f"{day(ships[0].on)}. " if ships else ""
    subtitle = f"{when}{counted(len(ships), 'ship')}. ship-dss {__version__}."
    return page(
        "sheet.html", "Fleet summary", subtitle, answer=answer, sections=sections, signers=["Superintendent"]
    )
