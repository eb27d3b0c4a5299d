"""How many engineers the whole ship needs."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="crew", title="Crew", order=60, description=__doc__)
