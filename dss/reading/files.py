"""Reads a whole file: tells the kind of each sheet, and hands it to that kind's reader."""

import datetime as dt
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import PurePath

from dss.errors import InputError
from dss.files import words
from dss.reading.columns import Columns
from dss.reading.counters import loose_readings, read_counter_table, read_loose_counters
from dss.reading.dates import date_order, hinted_order, read_date
from dss.reading.defect_list import read_defect_list
from dss.reading.grid import Grid
from dss.reading.history import read_history
from dss.reading.job_list import date_job_list, read_job_list
from dss.reading.labels import read_labels
from dss.reading.list_dates import dating_of, day_in_text
from dss.reading.mapping import (
    Clues,
    header_named,
    kind_of,
    lacks,
    propose_columns,
    split_equipment_columns,
    unused_columns,
    why_unknown,
)
from dss.reading.opening import Upload, grids_of, read_ahead
from dss.reading.options import Question, ReadOptions
from dss.reading.routes import is_route, read_schedules
from dss.reading.sheet_context import Found, SheetContext
from dss.reading.small_tables import columns_of
from dss.reading.table import Table, find_table
from dss.reading.vocabulary import Vocabulary
from dss.ship.sheets import Dating, Sheet, SheetType, Source

_NO_TABLE = "it has no table of jobs, counters, defects or ports with headers that are known."


@dataclass(frozen=True)
class OpenSheet:
    """A sheet's table, or why it has none."""

    name: str
    digest: str
    table: Table | None
    problem: str = ""


@dataclass(frozen=True)
class OpenFile:
    """A file's tables, before they are given any meaning. This is the slow part of reading."""

    name: str
    digest: str
    sheets: list[OpenSheet]
    options: ReadOptions
    """How it is to be read."""

    def names_vessels(self, vocabulary: Vocabulary) -> bool:
        """Whether a label or a column of the file says whose it is."""
        tables = [sheet.table for sheet in self.sheets if sheet.table]
        in_columns = any("vessel" in vocabulary.candidates(table.headers) for table in tables)
        return in_columns or any(table.labels.get("vessel") for table in tables)


def open_files(uploads: Iterable[Upload], options: ReadOptions, vocabulary: Vocabulary) -> Iterator[OpenFile]:
    """Finds the table in each sheet of some files."""
    for upload, grids in read_ahead(uploads, options.sheet):
        yield _open_file(upload, grids, options, vocabulary)


def _open_file(
    upload: Upload, grids: list[Grid] | None, options: ReadOptions, vocabulary: Vocabulary
) -> OpenFile:
    either = vocabulary.of_any_sheet
    digest = hashlib.sha256(upload.content)
    sheets = []
    try:
        for grid in grids or grids_of(upload.content, options, either.score):
            own_digest = digest.copy()
            own_digest.update(grid.sheet.encode())
            sheets.append(_open_sheet(grid, own_digest.hexdigest(), either))
    except InputError as error:
        sheets = [OpenSheet("", "", None, str(error))]
    return OpenFile(upload.name, digest.hexdigest(), sheets, options)


def _open_sheet(grid: Grid, digest: str, vocabulary: Vocabulary) -> OpenSheet:
    try:
        return OpenSheet(grid.sheet, digest, find_table(grid, vocabulary))
    except InputError as error:
        return OpenSheet(grid.sheet, digest, None, str(error))


class FileReader:
    """Reads one file with the plugins' words, and with what earlier imports have taught."""

    def __init__(self, file: OpenFile, context: SheetContext) -> None:
        self._file = file
        self._options = file.options
        self._context = context
        self._vocabulary = context.vocabulary
        self._naming = context.naming
        self._sheets = [self._blank(each) for each in file.sheets]
        self._usual_order: str | None = None
        self._usual_day: dt.date | None = None
        self._datings: dict[str, Dating] = {}
        """A vessel's key -> the date of her job list in this file."""

    def read(self) -> list[Sheet]:
        """Every sheet of the file, read or passed over. Only a Question stops it."""
        found = self._recognise_all()
        self._context.name_units(found)
        notes = self._context.name_vessels(found, self._file.name, self._options)
        for hidden in self._context.hidden_copies(found):
            hidden.sheet.reason = "it is hidden, and its machine has another sheet."
            found.remove(hidden)
        self._context.part_shared_names(found)
        self._usual_order = _order_shown(found)
        days = Counter(filter(None, (self._labelled_day(each.table.labels) for each in found)))
        self._usual_day = days.most_common(1)[0][0] if days else None
        self._date_lists(self._read_all([each for each in found if each.kind == SheetType.JOB_LIST]))
        self._read_all([each for each in found if each.kind != SheetType.JOB_LIST])
        self._finish([sheet for sheet in self._sheets if sheet.kind], notes)
        return self._sheets

    def _read_all(self, found: Sequence[Found]) -> list[Found]:
        """Returns those that could be read. Of any other, nothing half read is kept."""
        read = []
        for each in found:
            try:
                self._read(each)
                read.append(each)
            except Question:
                raise
            except InputError as error:
                place = self._sheets.index(each.sheet)
                self._sheets[place] = replace(
                    self._blank(self._file.sheets[place]),
                    reason=str(error),
                    failed=True,
                    headers=each.headers,
                    vessel_is_guessed=each.sheet.vessel_is_guessed,
                )
        return read

    def _date_lists(self, lists: Sequence[Found]) -> None:
        """Dates a vessel's job sheets in a file as one edition, though some headings are not kept up."""
        by_vessel = defaultdict(list)
        for found in lists:
            by_vessel[self._naming.vessel_key(found.vessel)].append(found)
        for vessel, hers in by_vessel.items():
            labelled = [self._labelled_day(found.table.labels) for found in hers]
            in_rows = [job.as_of for found in hers for job in found.sheet.jobs if job.as_of]
            stated = [day for day in labelled if day] or in_rows or list(filter(None, [self._usual_day]))
            done = [job.last_done for found in hers for job in found.sheet.jobs if job.last_done]
            self._datings[vessel] = dating_of(self._file.name, stated, done)
            for found in hers:
                found.sheet.dating = self._datings[vessel]
                date_job_list(found.sheet, found.sheet.dating.day, self._counter_row(found.table))

    def _counter_row(self, table: Table) -> int:
        """The row of the heading that states the counter, or 0."""
        for number, row in enumerate(table.top[: table.header_row] if table.labels.get("counter") else (), 1):
            if read_labels([row], self._vocabulary).get("counter"):
                return number
        return 0

    def _day_of_sheet(self, found: Found) -> dt.date | None:
        """A sheet's day. Counters beside a job list take its day, unless they state another possible one."""
        own = self._labelled_day(found.table.labels)
        dating = self._datings.get(self._naming.vessel_key(found.vessel))
        if not (dating and dating.day and found.kind == SheetType.COUNTERS):
            return own or self._usual_day
        if own and own < dating.day and own not in (dating.stated, self._usual_day):
            return own
        found.sheet.dating = dating
        return dating.day

    def _finish(self, read: list[Sheet], notes: list[str]) -> None:
        """Settles what must wait until all of the file's sheets are read."""
        days = [dating.day or dating.latest_work for dating in self._datings.values()]
        latest = _latest_moment(read, days)
        for sheet in read:
            day = sheet.dating and sheet.dating.day
            sheet.as_of = dt.datetime.combine(day, dt.time()) if day else latest
            if sheet.kind == SheetType.HISTORY and latest:  # its open jobs were still open then
                sheet.jobs = [job._replace(as_of=latest.date()) for job in sheet.jobs]
        if read:
            read[0].file_notes = notes

    def _blank(self, opened: OpenSheet) -> Sheet:
        sheet = Sheet(self._file.name, opened.name, reason=opened.problem, file_digest=self._file.digest)
        if opened.table:
            sheet.source = Source(opened.table.row_numbers, opened.table.columns, opened.digest)
            sheet.layout = opened.table.layout
        return sheet

    def _recognise_all(self) -> list[Found]:
        found = []
        for sheet, opened in zip(self._sheets, self._file.sheets, strict=True):
            try:
                if opened.table:
                    found.append(self._recognise(sheet, opened.table))
            except InputError as error:
                sheet.reason = str(error)
        # Among many machine sheets, a table with a description and a date holds measurements.
        if sum(each.kind == SheetType.JOB_LIST for each in found) > 2:
            for each in list(found):
                is_classed = "event" in each.headers or "event" in each.options.values
                if each.kind == SheetType.HISTORY and not is_classed and "unit" not in each.headers:
                    each.sheet.reason = lacks("event", each.table)
                    found.remove(each)
        return found

    def _recognise(self, sheet: Sheet, table: Table) -> Found:
        stated = self._options.for_layout(table.layout)
        stated = replace(stated, columns=_columns_present(stated.columns, table))
        last_time = self._context.remembered.get(table.layout, {})
        options = stated.with_remembered(last_time)
        if last_time.get("from_format_1"):
            options = _dated_as_in_format_1(table, self._vocabulary, options)
        sheet.stated = options.to_remember()
        sheet.headers = propose_columns(table, self._vocabulary, options)
        split_equipment_columns(sheet.headers, table, self._naming, self._vocabulary, options)
        notes = ["The mapping remembered for these headers was used."] if options != stated else []
        titles = [cell for row in table.top[: table.header_row or 1] for cell in row if ":" not in cell]
        only_sheet = PurePath(self._file.name).stem if len(self._file.sheets) == 1 else ""
        title = titles[0] if titles and table.header_row else ""
        names = words(f"{only_sheet} {table.grid.sheet} {title}")
        clues = Clues(table, sheet.headers, names, self._vocabulary, options)
        is_schedule = "unit" not in sheet.headers and is_route(table, self._vocabulary)
        kind = SheetType.SCHEDULE if is_schedule else kind_of(clues)
        if kind is None and clues.is_named("counter-sheet") and loose_readings(table, self._vocabulary):
            labels = read_labels(table.top[:20], self._vocabulary)
            table.labels |= {name: labels[name] for name in ("vessel", "as_of") if name in labels}
            return Found(sheet, table, SheetType.COUNTERS, {}, options, notes=notes)
        if kind is None:
            is_one_of_many = len(self._file.sheets) > 2 and len(sheet.headers) < 3
            raise InputError(_NO_TABLE if is_one_of_many else why_unknown(clues))
        if kind == SheetType.SCHEDULE:
            candidates = self._vocabulary.of_routes.candidates(table.headers)
            sheet.headers = {field: found[0] for field, found in candidates.items()}
        return Found(sheet, table, kind, sheet.headers, options, notes=notes)

    def _labelled_day(self, labels: Mapping[str, str]) -> dt.date | None:
        text = labels.get("as_of", "")
        try:
            order = self._options.date_order or date_order("", [text])
        except Question:
            order = self._usual_order
            if order is None:
                return None
        moment = read_date(text, order, self._options.epoch_1904) if text else None
        if moment:
            return moment.date()
        return day_in_text(text)  # a time or a name may follow the date

    def _read(self, found: Found) -> None:
        sheet = found.sheet
        sheet.kind = found.kind
        sheet.notes += found.notes
        self._context.name_vessel_after_file(found)
        as_of = self._day_of_sheet(found)
        if found.kind == SheetType.COUNTERS and not found.headers:
            vessel = found.options.values.get("vessel") or found.vessel
            cells = loose_readings(found.table, self._vocabulary)
            read_loose_counters(sheet, cells, vessel, as_of, found.options)
            sheet.headers = {}
            return
        if found.kind == SheetType.SCHEDULE:
            columns = columns_of(found.table, self._vocabulary.of_routes, found.options, ["to"])
            sheet.routes = read_schedules(columns, found.vessel, self._naming)
        else:
            columns = Columns(found.table, found.headers, found.options)
            columns.usual_order = self._usual_order
            self._context.spread(found, columns)
            self._read_rows(found, columns, as_of)
        sheet.headers = columns.headers
        sheet.rejected = columns.rejected_rows()
        sheet.unused = unused_columns(found.table, columns.headers)
        sheet.notes += columns.notes
        for name in found.options.values.keys() & columns.headers.keys():
            sheet.notes.append(
                f"The stated {name} fills only the empty cells of the column '{columns.headers[name]}'."
            )

    def _read_rows(self, found: Found, columns: Columns, as_of: dt.date | None) -> None:
        has_unit = (
            "unit" in found.headers or "unit" in found.options.values or any(columns.around.get("unit", ()))
        )
        if not has_unit and not (found.kind == SheetType.COUNTERS and "title" in found.headers):
            raise InputError(lacks("unit", found.table))
        if found.kind == SheetType.HISTORY:
            read_history(found.sheet, columns, self._vocabulary, self._naming)
        elif found.kind == SheetType.DEFECTS:
            read_defect_list(found.sheet, columns, self._vocabulary, self._naming)
        elif found.kind == SheetType.COUNTERS:
            read_counter_table(found.sheet, columns, as_of)
        else:
            read_job_list(found.sheet, columns, bool(found.unit), self._vocabulary, self._naming)


def _dated_as_in_format_1(table: Table, vocabulary: Vocabulary, options: ReadOptions) -> ReadOptions:
    """Options that take the fullest date column, as the first release did. Another would double the jobs."""
    headers = propose_columns(table, vocabulary, options)
    reported = headers.get("reported", "")
    if (
        "date" in options.columns
        or "date" not in headers
        or not vocabulary.header_has(reported, "date-header")
    ):
        return options

    def merit(header: str) -> tuple[int, bool, int]:
        says_done = vocabulary.says_closed(header)
        return (sum(map(bool, table.tidied(header))), says_done, -table.headers.index(header))

    return replace(options, columns={**options.columns, "date": max(reported, headers["date"], key=merit)})


def _columns_present(columns: Mapping[str, str], table: Table) -> dict[str, str]:
    """Those of the columns that the user names which are in this table. Others may be in another sheet."""
    present = {}
    for name, header in columns.items():
        with suppress(InputError):
            present[name] = header and header_named(header, table)
    return present


def _order_shown(sheets: Sequence[Found]) -> str | None:
    """The order of day and month, if every column of the file that shows one agrees."""
    orders = set()
    for sheet in sheets:
        for name in {"date", "due", "last_done", "reported", "commissioned"} & sheet.headers.keys():
            header = sheet.headers[name]
            try:
                orders.add(date_order(header, set(sheet.table.sample(header))) or hinted_order(header))
            except Question:
                orders.add(hinted_order(header))
    orders.discard(None)
    return orders.pop() if len(orders) == 1 else None


def _latest_moment(sheets: Sequence[Sheet], list_days: Sequence[dt.date | None]) -> dt.datetime | None:
    """The latest date in a file, less any mistyped year in the future, which must not make it look new."""
    tomorrow = dt.datetime.now() + dt.timedelta(days=1)
    moments: set[dt.datetime | None] = set()
    days = set(list_days)
    for sheet in sheets:
        moments.update(sheet.entries.columns.get("date", ()))
        days.update(day for defect in sheet.defects for day in (defect.raised, defect.closed))
    moments.update(dt.datetime.combine(day, dt.time()) for day in days if day)
    return max((moment for moment in moments if moment and moment <= tomorrow), default=None)
