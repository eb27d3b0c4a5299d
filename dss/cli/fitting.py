"""Commands that fit the logs."""

import datetime as dt
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from dss.answer import Answer
from dss.cli.app import Reply, command, running
from dss.cli.options import Decimal, Encoding, HoursPerDay, Sheet, date_option, option
from dss.errors import InputError

if TYPE_CHECKING:
    from dss.workspace.services import Services

Part = Annotated[str | None, option("One part of the type, in place of the whole unit.")]
Vessel = Annotated[str | None, option("One vessel, in place of the fleet.")]
ObservedFrom = Annotated[dt.datetime | None, date_option("The date from which the log is complete.")]


@command("fit")
def fit(
    services: "Services",
    kind: Annotated[str | None, option("The logged type to fit.", "--type")] = None,
    lives: Annotated[Path | None, option("A life table to fit, in place of the logs.")] = None,
    model: Annotated[
        str | None, option("Pin one family, generic-update or power-law. Default: the estimate.")
    ] = None,
    accept: Annotated[bool, option("Use the fit in every model with this type.", "--accept")] = False,
    preview: Annotated[bool, option("Show what accepting would do to each system.", "--preview")] = False,
    part: Part = None,
    vessel: Vessel = None,
    repairs: Annotated[bool, option("Fit repair times, in place of lives.", "--repairs")] = False,
    like: Annotated[str | None, option("The type whose generic rate to update.")] = None,
    observed_from: ObservedFrom = None,
    hours_per_day: HoursPerDay = None,
    decimal: Decimal = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
) -> Reply:
    """Estimate a logged type, and rank the failure models that fit it or a life table."""
    from dss.fitting.unit_clock import Observation
    from dss.model.evidence import Subject
    from dss.presentation import fits
    from dss.presentation.wording import plain
    from dss.reading.options import ReadOptions
    from dss.workspace.imports import upload_of

    if not kind and (accept or preview or not lives):
        raise InputError("say which type this is for (--type)." if lives else "give --type or --lives.")
    refits = services.refits()
    catalog = services.folder.catalog
    subject = Subject(
        kind or (lives.stem if lives else ""), part or "", vessel or "", "repair" if repairs else "life"
    )
    if lives:
        options = ReadOptions(sheet=sheet, encoding=encoding, decimal=decimal)
        found = refits.of_table(upload_of(lives), subject, options, model, like)
    else:
        stated = Observation(observed_from and observed_from.date(), hours_per_day)
        found = refits.of_log(subject, model, like, stated)
    result = plain(found)
    answer = fits.refit(found, catalog)
    if accept or preview:
        proposal = found.proposal(catalog, model)
        old = services.snapshot().evidence.life(None, subject)
        tables = {"Old against new": fits.old_against_new(old, proposal.life(catalog))}
        if preview:
            result["effects"] = refits.effects(
                proposal, running(), services.models.open_all(services.models.fleet()).files
            )
            tables["Effect on each system"] = fits.effects(result["effects"])
        answer = replace(answer, tables={**answer.tables, **tables})
        if accept:
            result["accepted"] = accepted = refits.accept(proposal, found.lives)
            what = accepted.life(catalog) if accepted.is_pinned else accepted.method
            done = (
                f"Accepted as fit {accepted.version}: {what}. {services.snapshot().evidence.reach(accepted)}"
            )
            answer = replace(answer, details=[done, *answer.details])
    return result, answer


@command("fits")
def accepted_fits(
    services: "Services",
    roll_back: Annotated[
        int | None, option("Withdraw this version; the one before it counts again.", metavar="VERSION")
    ] = None,
    data: Annotated[
        int | None, option("Show the lives that this version was fitted to.", metavar="VERSION")
    ] = None,
) -> Reply:
    """List the accepted fits, or roll one back."""
    from dss.presentation.fits import history

    if data is not None:
        stored = services.refits().data(data)
        return stored, Answer(f"Fit {data} was made from these lives.", tables={"Lives": stored["lives"]})
    if roll_back is not None:
        services.refits().roll_back(roll_back)
    known = services.snapshot()
    finding = f"Fit {roll_back} is rolled back." if roll_back else f"Fits in use: {len(known.evidence.fits)}."
    outgrown = list(filter(None, map(known.evidence.outgrown, known.evidence.fits.values())))
    return {"fits": known.history}, Answer(
        finding, warnings=outgrown, tables={"Accepted fits": history(known.history)}
    )


@command("trend")
def trend(
    services: "Services",
    kind: Annotated[str, option("The logged type to test.", "--type")],
    part: Part = None,
    vessel: Vessel = None,
    observed_from: ObservedFrom = None,
    hours_per_day: HoursPerDay = None,
) -> Reply:
    """Test whether a type's failures are coming faster or more slowly."""
    from dss.fitting.curves import mean_cumulative_failures
    from dss.fitting.unit_clock import Observation
    from dss.model.evidence import Subject
    from dss.presentation import fits
    from dss.presentation.wording import plain

    subject = Subject(kind, part or "", vessel or "")
    stated = Observation(observed_from and observed_from.date(), hours_per_day)
    found = services.refits().trend(subject, stated)
    history = services.snapshot().logs.history(subject, stated)
    curve = mean_cumulative_failures(history.spans)
    gaps = services.refits().gaps(subject)
    result = plain(found) | {"mean_cumulative_failures": curve, "notes": [*gaps, *history.notes]}
    answer = fits.trend(subject, found, curve)
    return result, replace(answer, details=history.notes, warnings=[*gaps, *answer.warnings])
