"""The year ahead: when the larger work falls due, what to order, and the budget."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="year", title="Year ahead", order=12, description=__doc__)
