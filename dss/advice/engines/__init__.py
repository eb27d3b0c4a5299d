"""A picture of each engine: how much of each part's interval every cylinder has used."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="engines", title="Engines", order=15, description=__doc__)
