"""Advice for one ship. All of it has one basis: what a choice changes in her expected cost and risk."""
