"""Commands that write reports, and that keep what a superintendent states of a ship."""

from itertools import chain, count
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dss.answer import Answer
from dss.cli.app import Reply, command, pairs, running
from dss.cli.options import Histories, On, Seed, VesselName, option
from dss.cli.ships import day_of
from dss.errors import InputError, suggest

if TYPE_CHECKING:
    from dss.engine.running import Run
    from dss.reports.vessel import Report
    from dss.workspace.services import Services
    from dss.workspace.snapshot import Snapshot

_HEAD_BYTES = 300


def _is_free(path: Path) -> bool:
    """Whether nothing is there, or only an earlier report that nobody has saved from Excel."""
    from dss.presentation.exports import MARK

    if not path.exists():
        return True
    content = path.read_bytes() if path.is_file() else b""
    if path.suffix == ".pdf":
        return MARK in content
    return content.endswith(MARK) or b'"generator" content="%b"' % MARK in content[:_HEAD_BYTES]


def _beside_their_files(wanted: Path) -> Path:
    """A free path for a file that the user did not name."""
    numbered = (wanted.with_stem(f"{wanted.stem}-{number}") for number in count(2))
    return next(filter(_is_free, chain([wanted], numbered)))


def _write_summary(services: "Services", folder: Path, run: "Run") -> str:
    from dss.files import write_atomically
    from dss.reports.fleet import one_page
    from dss.reports.fleet_summary import fleet_summary

    path = _beside_their_files(folder / "fleet-summary.html")
    write_atomically(path, one_page(fleet_summary(services, run)))
    return str(path)


def _write_case(services: "Services", vessel: str | None, kind: str, out: Path) -> Reply:
    from dss.advice.overhaul import advisor, intervals
    from dss.advice.ship_advice import advise
    from dss.files import file_stem, slug, write_atomically

    if vessel is None:
        raise InputError("name the vessel that the case is for.")
    ship = advise(services, vessel, running()).context
    logs = ship.known.logs
    subjects = [each for whole in ship.types for each in (whole, *whole.parts) if each.interval]
    types = {logs.subject_key(each.subject) or slug(each.subject): each for each in subjects}
    name = logs.subject_key(kind) or slug(kind)
    found = ship.once(intervals.of_type, types[name]) if name in types else None
    if not found:
        cure = suggest(kind, [each.subject for each in subjects])
        raise InputError(f"{ship.vessel} has no overhaul interval for '{kind}'. {cure}")
    stem = file_stem(f"{ship.vessel} {found.subject} interval")
    path = out if out.suffix.lower() == ".html" else _beside_their_files(out / f"{stem}.html")
    path.parent.mkdir(parents=True, exist_ok=True)
    write_atomically(path, advisor.one_page(found, ship))
    return {"reports": [{"vessel": ship.vessel, "html": str(path)}]}, advisor.case(found, ship)


def _write_report(made: "Report", out: Path, is_file: bool) -> dict[str, str]:
    """Writes one vessel's files into a folder, or beside a file that is named. A named PDF stands alone."""
    from dss.files import file_stem, write_atomically
    from dss.reports import vessel as reports
    from dss.reports.monthly import as_pdf

    if out.suffix.lower() == ".pdf":
        if not made.advice:
            raise InputError(f"{made.vessel} has no files, and so no monthly report. End the name in .html.")
        write_atomically(out, as_pdf(made))
        return {"vessel": made.vessel, "pdf": str(out)}
    page = out if is_file else _beside_their_files(out / f"{file_stem(made.vessel)}-report.html")
    contents = {"xlsx": reports.as_workbook(made)}
    if made.advice and not is_file:
        contents["pdf"] = as_pdf(made)
    write_atomically(page, reports.as_html(made))
    written = {"vessel": made.vessel, "html": str(page)}
    for kind, content in contents.items():
        path = _beside_their_files(page.with_suffix(f".{kind}"))
        write_atomically(path, content)
        written[kind] = str(path)
    return written


@command("report")
def report(
    services: "Services",
    vessel: Annotated[
        str | None, typer.Argument(help="A vessel, or one model. Default: every vessel.")
    ] = None,
    out: Annotated[
        Path, option("The folder to write to, or for one report an .html or .pdf file. Default: here.")
    ] = Path(),
    case: Annotated[
        str | None, option("Write only the case for this type's overhaul interval.", metavar="TYPE")
    ] = None,
    histories: Histories = None,
    seed: Seed = 1,
    on: On = None,
) -> Reply:
    """Write a vessel's monthly report, web page and workbook, or all of them and the fleet's summary."""
    from dss.reports import vessel as reports

    services = services.as_of(on.date()) if on else services
    if case:
        return _write_case(services, vessel, case, out)
    chosen = reports.models_for(services, vessel) if vessel else reports.vessels(services)
    is_file = out.suffix.lower() in (".html", ".pdf")
    if not chosen or (is_file and len(chosen) > 1):
        raise InputError(
            f"name one vessel or model to report on. The vessels are: {', '.join(chosen) or 'none'}."
        )
    (out.parent if is_file else out).mkdir(parents=True, exist_ok=True)
    run = running(histories, seed)
    written = []
    for name, files in chosen.items():
        written.append(_write_report(reports.gather(services, name, files, run), out, is_file))
    summary = None
    if not (vessel or is_file) and services.equipment().fleet.vessels:
        summary = _write_summary(services, out, run)
    details = [f"The fleet's summary is {summary}."] if summary else []
    answer = Answer(f"Reports written: {len(written)}.", details, tables={"Files": written})
    return {"reports": written, "summary": summary, "seed": seed}, answer


@command("wait")
def wait(
    services: "Services",
    vessel: VesselName,
    unit: Annotated[str, typer.Argument(help="With nothing amiss, it is taken as out of service.")],
    on: On = None,
    job: Annotated[str | None, option("A job's code, or words from the title of the job or defect.")] = None,
    out: Annotated[Path | None, option("Also write the assessment to this .html file.")] = None,
) -> Reply:
    """Can it wait? The added risk of sailing on to each of her next ports."""
    from dss.advice.deferral import advisor
    from dss.advice.deferral.deficiencies import deficiency_named
    from dss.advice.deferral.verdict import rule_on
    from dss.advice.ship_advice import advise
    from dss.files import write_atomically

    if out and out.suffix.lower() != ".html":
        raise InputError(f"{out}: an assessment is a web page. End its name in .html.")
    ship = advise(services, vessel, running(), day_of(services, on)).context
    found = rule_on(ship, deficiency_named(ship, unit, job))
    if out:
        write_atomically(out, advisor.one_page(found, ship))
    return found, advisor.assessment(found, ship.risk)


def _relabelled_costs(known: "Snapshot", vessel: str, before: str) -> list[str]:
    """Warns of her logged costs whose meaning a new currency has changed."""
    now = known.particulars_of(vessel).currency
    if now == before:
        return []
    events = (event for unit in known.logs.equipment.units(vessel) for event in unit.events)
    unnamed = sum(bool(event.cost) and not event.currency for event in events)
    if not unnamed:
        return []
    return [
        f"{unnamed:,} of her logged costs name no currency, and now count as {now} and not as "
        f"{before}, in her sisters' figures too. If they are {before}, "
        f"undo that import, and import it again with --set currency={before}."
    ]


@command("vessel")
def particulars(
    services: "Services",
    vessel: VesselName,
    changes: Annotated[
        list[str] | None,
        option(
            "State a value, such as day_rate=18000. An empty one takes it back.", "--set", metavar="KEY=VALUE"
        ),
    ] = None,
    workshops: Annotated[
        list[str] | None,
        option("Whether a port has a workshop, for all ships.", "--workshop", metavar="PORT=yes|no"),
    ] = None,
    rename: Annotated[
        str | None, option("Her new name. Another vessel's name makes the two one ship.", metavar="NAME")
    ] = None,
    different: Annotated[
        str | None, option("Say that she is not this other vessel.", metavar="VESSEL")
    ] = None,
    separate: Annotated[
        bool, option("Undo the renaming of the vessel that had this name.", "--separate")
    ] = False,
) -> Reply:
    """Show or state a ship's day rate, crew and other particulars, or rename her."""
    from dss.files import slug
    from dss.workspace.prices import ShipPrices
    from dss.workspace.settings import typed_value

    said = []
    if separate:
        said.append(f"{vessel} has that name again.")
        services.register.separate_vessel(vessel)
    named = services.equipment().fleet.vessel_named
    if different is not None:
        services.register.keep_vessels_apart(named(vessel), named(different))
    if rename is not None:
        ships_before = len(services.vessels())
        services.register.rename_vessel(named(vessel), rename)
        how = "is now one ship with" if len(services.vessels()) < ships_before else "is now called"
        said.append(f"{vessel} {how} {rename.strip()}. To undo that: dss vessel '{vessel}' --separate.")
        vessel = rename.strip()
    name = services.equipment().fleet.vessel_named(vessel)
    ticks = {port: word.casefold() for port, word in pairs(workshops, "--workshop").items()}
    if set(ticks.values()) - {"yes", "no"}:
        raise InputError("write --workshop PORT=yes or PORT=no.")
    known = services.snapshot()
    ports = {leg["to"] for route in known.routes.values() for leg in route["legs"]}
    for port in ticks:
        if slug(port) not in map(slug, ports):
            raise InputError(f"no ship's route has a port '{port}'. {suggest(port, ports)}")
    currency_before = known.particulars_of(name).currency
    if changes:
        services.settings.state(
            name, {key: typed_value(key, typed) for key, typed in pairs(changes, "--set").items()}, known
        )
    services.settings.workshops({port: word == "yes" for port, word in ticks.items()})
    known = services.snapshot()
    ship = known.particulars_of(name)
    values = ShipPrices.of(known, name).with_prices(ship)
    said += [
        f"One {source} is worth {rate:g} {target}." for (source, target), rate in known.exchange.rates.items()
    ]
    warnings = _relabelled_costs(known, name, currency_before)
    rows = [
        {"Key": key, "Value": str(value), "From": "stated" if ship.is_stated(key) else "assumed"}
        for key, value in values.items()
        if value not in (None, {}, [])
    ]
    result = {"particulars": values, "stated": sorted(ship.model_fields_set)}
    return result, Answer(f"The particulars of {name}.", said, warnings, tables={"Particulars": rows})
