"""Makes synthetic inputs that never end, never fit, or are damaged."""

import io
import random
import zipfile

import xlsxwriter

from dss.model.gates import FaultTree, Gate

HEADERS = ["Vessel", "Component", "Job Type", "Done Date", "Running Hours"]


def log_with(cells, rows=1):
    """A workbook with some records, and more cells by their address."""
    packed = io.BytesIO()
    with xlsxwriter.Workbook(packed, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Log")
        sheet.write_row(0, 0, HEADERS)
        for row in range(1, rows + 1):
            sheet.write_row(row, 0, ["A", "Pump 1", "breakdown", "2024-01-01", 1000 + row])
        as_date = book.add_format({"num_format": "yyyy-mm-dd"})
        for address, value in cells.items():
            sheet.write(address, value, None if isinstance(value, str) else as_date)
    return packed.getvalue()


def with_part_changed(workbook, part, change):
    copy = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as old,
        zipfile.ZipFile(copy, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return copy.getvalue()


def tangle(events=300):
    """Random threes of events, which no order keeps apart."""
    rng = random.Random(1)
    names = [f"e{number}" for number in range(events)]
    gates = {f"g{number}": Gate("and", tuple(rng.sample(names, 3))) for number in range(3 * events)}
    return FaultTree("tangle", "top", gates | {"top": Gate("or", tuple(gates))}, dict.fromkeys(names, 0.01))
