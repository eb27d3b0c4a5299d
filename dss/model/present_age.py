"""A unit's running age at the start of a route."""

from dss.model.evidence import UnitAge
from dss.model.timeline import Timeline


def present_age(
    logged: UnitAge | None, written: float | None, runs: str | float, timeline: Timeline | None
) -> tuple[float | None, str]:
    """The age and where it comes from. The logs come first, brought forward at the route's rate of use."""
    if not logged or logged.since_renewal is None:
        return written, "age not known" if written is None else "age written in the model file"
    if not logged.as_of or not timeline:
        return logged.since_renewal, "age at the log's last record"
    days = max((timeline.start.date() - logged.as_of).days, 0)
    since = 24 * days * float(timeline.running(runs, timeline.end)) / timeline.end
    ahead = f", plus {since:,.0f} h of estimated running since" if days else ""
    return logged.since_renewal + since, f"age from the log on {logged.as_of}{ahead}"
