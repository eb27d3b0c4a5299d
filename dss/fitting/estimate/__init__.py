"""The one Bayesian estimate of a type: pooled over ships and units, and sound from zero failures up."""
