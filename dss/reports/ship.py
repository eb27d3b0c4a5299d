"""All of a ship's advice as one answer and as JSON, and the figures that stand at its head."""

from typing import Any

from dss.advice import phrases
from dss.advice.ship_advice import ShipAdvice
from dss.advising import Advisor
from dss.answer import Answer, Figure
from dss.presentation import ship as risk
from dss.presentation.wording import counted, plain, sentence
from dss.registry.loading import BUILT_IN
from dss.workspace.ships import Ship


def headlines(advice: ShipAdvice) -> dict[str, Figure]:
    """Her risk, under an empty name, and then the first figure of each advisor that has one."""
    figures = {name: answer.figures[0] for name, answer in advice.answers.items() if answer.figures}
    return {"": risk.headline(advice.context.risk), **figures}


def whole_ship(advice: ShipAdvice, tried: Ship, accepted: int) -> Answer:
    """Everything on a ship. `tried` is her risk for the days and the units out that were asked about."""
    lead = risk.risk(tried)
    parts = list(advice.answers.values())
    first = f"First: {advice.actions[0].text}" if advice.actions else advice.no_action
    details = [*lead.details, first, phrases.prices_note(advice.context.prices)]
    if advice.decided_aside:
        details.append(
            f"{counted(advice.decided_aside, 'action stands', 'actions stand')} aside (dss decisions)."
        )
    if accepted:
        details.append(f"Saved {counted(accepted, 'system')}.")
    if tried.proposed:
        details.append(
            f"{counted(len(tried.proposed), 'system')} proposed from her files, and not saved (--accept)."
        )
    tables = {
        "What to do": [
            {"What": f"{a.text} {a.back_because}".strip(), "When": a.when, "Worth": a.worth}
            | {"How sure": sentence(a.sure), "Why": a.why, "Id": a.id}
            for a in advice.actions
        ],
        "Each system": risk.system_rows(tried),
        "The arrangements": risk.assumption_rows(tried, advice.context.layouts.of(advice.vessel)),
        "In no system": [{"Units": ", ".join(tried.unplaced)}] if tried.unplaced else [],
    }
    for name, part in advice.answers.items():
        tables |= {
            f"{title} ({name})" if title in tables else title: rows for title, rows in part.tables.items()
        }
    details += [" ".join([part.finding, *part.details[:1]]) for part in parts]
    warnings = [
        *advice.set_aside.values(),
        *lead.warnings,
        *(text for part in parts for text in part.warnings),
    ]
    return Answer(lead.finding, details, warnings, lead.figures, tables=tables, method=lead.method)


def _is_built_in(advisor: Advisor, advice: ShipAdvice) -> bool:
    return advice.context.known.catalog.providers(advisor)[-1].origin == BUILT_IN


def as_json(advice: ShipAdvice, tried: Ship) -> dict[str, Any]:
    """Her risk, her actions and each advisor's answer. A built-in one's data stand under its own name."""
    result = {name: getattr(tried, name) for name in plain(tried)}
    result |= {"actions": advice.actions, "notes": risk.warnings(tried), "advice": {}}
    for name, advisor in advice.advisors.items():
        answer = advice.answer(name) or Answer("")
        said: dict[str, Any] = {
            "finding": answer.finding,
            "details": answer.details,
            "warnings": answer.warnings,
        }
        if not _is_built_in(advisor, advice):
            said |= {"tables": answer.tables, "data": answer.data}
        elif answer.data is not None or name in advice.failed:
            result[name] = answer.data
        result["advice"][name] = said
    return result | {
        "set_aside": [{"advisor": name, "problem": why} for name, why in advice.set_aside.items()]
    }
