"""Whether to keep, shorten or extend each type's overhaul interval."""

from dss.advice import built_in

ADVISOR = built_in(__name__, name="overhauls", title="Overhauls", order=30, description=__doc__)
