"""The headers, job classes and statuses that maintenance systems write."""

from dss import LogFormat
from dss_log_formats.lists import lists

_CURRENCIES = """usd, eur, gbp, nok, sek, dkk, isk, chf, pln, jpy, cny, krw, sgd, hkd, twd, inr, idr, myr,
    php, thb, vnd, aed, sar, qar, aud, nzd, cad, brl, mxn, zar"""
_COST_IN_A_CURRENCY = ", ".join(
    f"{header} {code.strip()}"
    for header in ("cost", "cost in", "total cost")
    for code in _CURRENCIES.split(",")
)
_COLUMNS = {
    "vessel": """vessel, vessel name, ship, ship name, name of vessel, name of ship, vessel s name,
        ship s name, vessel id, installation, installation name""",
    "unit": """unit, component, component name, equipment, equipment name, machinery, machinery location,
        asset, unit name, tag, tag no, equipment id, equipment no, asset id, name of machinery,
        machinery name, name of equipment, machine name, asset name, component description,
        equipment description, machine, machine id, machinery equipment, component id, comp name,
        equip name, item""",
    "type": "type, component type, equipment type, machinery type, unit type, equipment class",
    "event": """event, job type, event type, maintenance type, work type, work order type, job class,
        job category, type of job, type of work, action, type of maintenance, maintenance class, maint type,
        work class, job action, category, class""",
    "date": """date, completion date, done date, date done, date completed, completed, failure date,
        event date, reading date, completed on, done on, date compl, performed date, date performed,
        close date, closed date, date closed, closed on, date rectified, datetime, date *""",
    "hours": """hours, running hours, run hours, running hrs, run hrs, hrs, rh, operating hours,
        total running hours, counter, counter reading, hour meter, done hours, age, life, counter value,
        meter reading, running hours at completion, hours at completion, counter at completion, done at hours,
        cumulative rh, cumulative hours, total hours, new rh, running hour, run hour""",
    "part": """part, part name, spare part, sub component, sub component location, sub category, sub assembly,
        sub unit, sub equipment, sub machinery, parts""",
    "code": """code, sfi, sfi code, sfi no, component code, machinery code no, machinery code, equipment code,
        component no, asset code""",
    "work_order": "work order, wo no, wo, wo number, work order no, work order number, job no, job number",
    "repair_hours": "repair hours, repair time, time to repair, duration, job duration",
    "cost": "cost, total cost, job cost, repair cost, actual cost *, " + _COST_IN_A_CURRENCY,
    "currency": "currency, cost currency, curr, ccy, currency code",
    "note": "note, notes, remarks, remark, comment, comments",
    "title": """title, job title, job name, job, task, work description, job description, description,
        defect description, description of defect, defect, work done, subject, subjects, maintenance job,
        task description, maintenance name, maintenance title, maintenance task, activity,
        details, completion desc, unstructured text""",
    "due": """due, due date, next due, next due date, date due, calculated due date, target date, next date,
        planned date, scheduled date, due on, due date *, next due *""",
    "man_hours": """man hours, manhours, man hrs, labour hours, labor hours, work hours, hours worked,
        hours spent, time spent, total man hours, actual man hours, est man hours,
        estimated man hours, planned man hours""",
    "downtime_hours": "downtime, downtime hours, hours down, off hire, off hire hours, stoppage, outage",
    "status": "status, job status, stage, state, work order status, status *",
    "priority": "priority, severity, criticality, urgency",
    "count": "count, failures, number of failures, no of failures, occurrences",
    "reported": """reported, date reported, reported date, report date, issue date, date issued, request date,
        date raised, raised, raised on, reported on, date found, date opened, created""",
    "number": "number, defect no, defect id, defect number, id, ref, ref no, reference, report no",
    "counter": """machinery running hours, current running hours, present running hours, current hours,
        present hours, current counter, current rh""",
    "as_of": """as of, as at, date updated, updated, last updated, updated on, date of update, export date,
        exported, exported on, printed, printed on, print date, date printed, generated, generated on,
        issued on, week ending, status date, list date, position at""",
    "job_code": "job code, code no, task code, job id, task no, pm no",
    "interval": """interval, intervals, frequency, periodicity, freq, job interval, maintenance interval,
        interval hours, period, intervals *, interval *, frequency *""",
    "interval_unit": """interval unit, interval type, interval term, frequency unit, frequency type,
        period unit""",
    "last_done": """last done, last done date, date last done, last performed, last completed, last date,
        last done on, latest date, latest done, last done *""",
    "last_done_hours": """last done hours, hours last done, hours at last done, last done at hours,
        last hours, last done counter, last done hours *""",
    "due_hours": "due hours, next due hours, due at hours, next hours, due counter",
    "remaining": "remaining, hours left, days left, remaining *",
    "postponed_to": """postponed to, postponed until, postponed till, deferred to, deferred until,
        extended to, extended until, new due date, revised due date, postponed date""",
    "commissioned": "commissioned, commissioning date, date commissioned, commissioning *, commisioning *",
}

_CLASSES = {
    "installed": "installed, installation, commissioned",
    "failure": """failure, failed, fail, breakdown, break down, corrective, unplanned, unscheduled, repair,
        damage""",
    "overhaul": "overhaul, overhauled, renewed, renewal, replaced, replacement",
    "service": """service, servicing, planned, preventive, preventative, scheduled, routine, maintenance,
        periodic, planned maintenance, pms, class, statutory, condition based, predictive, modification""",
    "inspection": "inspection, inspected, inspect, survey, check, checked",
    "defect": "defect, defect found, finding",
    "reading": "reading, counter reading, counter update, running hours",
    "suspension": "suspension, suspended, censored, removed, sold, scrapped",
}

_WORDS = {
    # In job titles. A word also stands for its forms in -s, -ed and -ing.
    "fault": """fail, failure, breakdown, broken, broke, leak, leakage, trip, tripped, stuck, seize, crack,
        damage, fault, faulty, defective, worn, noisy, burnt, burned, burst, blown, repair, malfunction,
        inoperative, overheat, hunting, found, not working, not starting, not closing, high vibration""",
    "overhaul": """overhaul, o h, o haul, ohaul, ovh, ovhl, recondition, rebuild, rebuilt, refurbish,
        major service, decarbonise, decarbonize""",
    "renewal": "renew, renewal, replace, replacement, exchange, change",
    "inspection": """inspect, inspection, check, visual, survey, test, examine, examination, measure,
        measurement, look, listen, monitor, verify, observe, analysis, sample, megger, open up""",
    "routine": """service, grease, lubricate, lubrication, lube, clean, wash, drain, top up, adjust, tighten,
        retighten, calibrate, calibration, paint, flush, routine, maintenance""",
    "all-clear": """no defect found, no defects found, no fault found, no faults found, nothing found,
        no defect, no leak, no damage, no abnormality, all ok, found ok, found good, found satisfactory,
        found in order, found in good, satisfactory, in good order""",
    "condition": """if, as necessary, as required, as needed, when necessary, when required, when needed,
        where necessary, on condition, depending""",
    "whole": """complete, completely, whole, unit, assembly, major, full, general, total, new, with, of, the,
        planned, scheduled, done, h, hr, hrs, rh, hours, running, yearly, year, month, monthly, annual, due,
        periodic, periodical, routine, class, docking, dry dock, carry out, carried out, perform, job, work,
        machine, equipment, maker, makers, preventive, pms, no, interval, dismantle, service""",
    "also-a-thing": "lube, lubrication, grease, drain, wash, paint, sample",
    "aside": """and, including, incl, with, as, per, according, at, in, on, by, during, every, for, after,
        due to, see, ref""",
    "mention": "before, after, since, for, to, pre, post, next, last, no, not, between, until, during, at",
    # In the class and status columns
    "unplanned": "unplanned, unscheduled",
    "currency": _CURRENCIES,
    "not-done": """open, planned, postponed, deferred, due, overdue, not due, not done, pending, new,
        new request, reopened, re opened, requested, in progress, scheduled, outstanding, started, waiting,
        on hold, not started, to do, ongoing, awaiting spares,
        awaiting parts, waiting for spares, waiting for parts,
        not completed, incomplete, open *, overdue *, awaiting *, pending *, postponed *, in progress *""",
    "signing-off": """approved, pending approval, awaiting approval, waiting for approval, pending review,
        pending verification, awaiting verification""",
    "urgent": "critical, high, urgent, emergency, immediate, major, a, 1",
    "cancelled": "cancelled, canceled, void, deleted, rejected",
    "closed": "closed, close, completed, complete, done, rectified, repaired, resolved, finished, fixed",
    "overdue": "overdue, over due, late",
    "not-due": "not due, not yet due, ok, due, due soon, due today",
    "postponed": "postponed, deferred, extended, rescheduled, on hold",
    "inactive": """inactive, not active, deactivated, disabled, suspended, obsolete, scrapped, removed,
        decommissioned, not in use, n a, na, nil""",
    "not-applicable": "n a, not applicable, not fitted, not installed, not provided, not equipped",
    "new-meter": """meter renewed, meter replaced, meter changed, meter reset, meter exchanged, new meter,
        new hour meter, counter renewed, counter replaced, counter changed, counter reset, new counter,
        new hour counter, renew hour meter, replace hour meter, renew counter, replace counter, reset counter,
        hourmeter renewed, hourmeter replaced, new hourmeter""",
    "out-of-service": """out of service, out of order, out of operation, out of use, oos, inoperative,
        inoperable, not operational, not in use, unserviceable, cannot be used, not available, unavailable,
        u s, cannot be run, cannot run, cannot be started, fails to start, failed to start, will not start,
        does not start, not starting, not working, do not use, do not run, do not operate, unusable,
        not usable, broken down, seized, burnt out, burned out, dismantled, landed ashore, sent ashore,
        out of action, out of commission, motor burnt, motor burned, motor seized, motor failed""",
    "denial": "not, never, longer, was, were",
    "about-the-unit": "is, are, has, been, taken, put, now, still, unit, it, kept, remain",
    # In life tables: their headers, best first, and their marks for how a life ended
    "life-hours": "time, end, end time, end hours, to, to hours, found at",
    "life-start": "start, start time, start hours, from, from hours, last inspected",
    "life-event": "category, state, status, outcome",
    "life-count": "count, quantity, qty, number, number in state, units",
    "failure-mark": "f",
    "censored-mark": "s, c, censored, right censored",
    # In the names of sheets and files, and under a table
    "counter-sheet": "counter, hour meter, running hour, run hour, run hrs, running hrs, rh",
    "survey-sheet": """cms, csm, continuous machinery survey, continuous survey, class survey,
        machinery survey, oil monitoring, oil analysis, oil sampling, oil sample""",
    "defect-sheet": "defect, deficiency, deficiencies",
    "plain-name": """sheet, page, table, data, log, export, report, history, job, list, record, maintenance,
        pms, schedule, route, voyage, rotation, itinerary, port, call, copy, of, new, old, final, all, fleet,
        failure, overhaul, inspection, planned, unplanned, deck, engine, electrical, summary, archive,
        vessel, ship, sailing, eta, plan, rev, update, q, year, tabelle, ark, blad, feuil, hoja""",
    "list-date": "date, time, and, issue, issued, print, printed, status, reading, today, current, submitted",
    "signature": """checked by, approved by, prepared by, reported by, noted by, verified by, reviewed by,
        accomplished by, signature, signed, submitted by, acknowledged by""",
}

COMMON = LogFormat(
    name="planned-maintenance",
    description="The usual headers and words of shipboard planned-maintenance systems.",
    columns=lists(_COLUMNS),
    events=lists(_CLASSES),
    words=lists(_WORDS),
)

SAP = LogFormat(
    name="sap-pm",
    description="SAP Plant Maintenance order lists.",
    columns=lists(
        {
            "unit": "functional location, functional loc, functional location *",
            "event": "wo type, order type, pm type",
            "date": "basic start, actual start, actual finish, malfunction start",
            "work_order": "order, order number, po number",
            "title": "short text, orig short text, original short text",
        }
    ),
    events=lists({"failure": "pm01", "service": "pm02"}),
    # Each company gives these order types its own meaning.
    words=lists(
        {
            "unclear-class": "pm03, pm04, pm05, pm06",
            "not-done": "crtd *, rel *",
            "closed": "teco",
            "cancelled": "dlfl, ncmp",
        }
    ),
)

MAXIMO = LogFormat(
    name="maximo-work-orders",
    description="Maximo work order lists.",
    columns=lists(
        {
            "vessel": "siteid",
            "unit": "assetnum",
            "work_order": "wonum",
            "date": "actfinish",
            "due": "targcompdate, targstartdate",
            "man_hours": "actlabhrs",
        }
    ),
    events=lists({"failure": "cm, em", "service": "pm"}),
    words=lists(
        {"not-done": "wappr, appr, inprg, wmatl, wsch, wpcond", "cancelled": "can", "closed": "comp"}
    ),
)
