"""How often to inspect each type."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="inspections", title="Inspections", order=40, description=__doc__)
