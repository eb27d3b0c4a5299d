"""Single points of failure, and how often to test standby units."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="standby", title="Critical equipment", order=70, description=__doc__)
