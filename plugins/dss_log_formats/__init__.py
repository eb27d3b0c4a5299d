"""Headers and event words of common planned-maintenance exports."""

from dss import LogFormat, hookimpl


def _lists(**words: str) -> dict[str, list[str]]:
    return {key: [word.strip() for word in text.split(",")] for key, text in words.items()}


COMMON = LogFormat(
    name="planned-maintenance",
    description="The usual headers and words of shipboard planned-maintenance systems.",
    columns=_lists(
        vessel="vessel, vessel name, ship, ship name",
        unit="unit, component, component name, equipment, equipment name, machinery, machinery location, "
        "asset, unit name, tag, tag no, equipment id, equipment no, asset id",
        type="type, component type, equipment type, machinery type, unit type, equipment class",
        event="event, job type, event type, maintenance type, work type, work order type, job class, "
        "job category, type of job, type of work, action, status",
        date="date, completion date, done date, date done, date completed, completed, failure date, "
        "event date, last done, date *",
        hours="hours, running hours, run hours, running hrs, run hrs, hrs, rh, operating hours, "
        "total running hours, counter, counter reading, hour meter, done hours, age, life",
        part="part, part name, spare part, sub component",
        code="code, sfi, sfi code, sfi no, component code",
        work_order="work order, wo no, wo, wo number, work order no, work order number, job no, job number",
        repair_hours="repair hours, repair time, time to repair, duration, job duration, downtime",
        cost="cost, total cost, actual cost *",
        note="note, notes, remarks, remark, comment, comments, description, job description, job title, "
        "completion desc, unstructured text",
    ),
    events=_lists(
        installed="installed, installation, commissioned",
        failure="failure, failed, fail, breakdown, break down, corrective, unplanned, unscheduled",
        overhaul="overhaul, overhauled, renewed, renewal, replaced, replacement, preventive, preventative",
        inspection="inspection, inspected, inspect, survey, check, checked",
        defect="defect, defect found, finding",
        reading="reading, counter reading, counter update, running hours",
        suspension="suspension, suspended, censored, removed, sold, scrapped",
    ),
)

SAP = LogFormat(
    name="sap-pm",
    description="SAP Plant Maintenance order lists.",
    columns=_lists(
        unit="functional location, functional loc, functional location *",
        event="wo type, order type",
        date="basic start, actual start, actual finish, malfunction start",
        work_order="order, order number, po number",
        note="short text",
    ),
    events=_lists(failure="pm01", overhaul="pm02"),
)


@hookimpl
def dss_log_formats() -> list[LogFormat]:
    return [COMMON, SAP]
