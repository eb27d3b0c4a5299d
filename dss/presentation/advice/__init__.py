"""The advice for one ship, in an engineer's words."""
