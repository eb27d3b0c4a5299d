"""From logged events to lives, and from lives to fitted models."""
