"""Work packages: what is late or falling due, and in which port to do it."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="work", title="Work list", order=10, description=__doc__)
