"""The risk of sailing on with a defect, an overdue job or a unit out."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="deferral", title="Can it wait?", order=20, description=__doc__)
