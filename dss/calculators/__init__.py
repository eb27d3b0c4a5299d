"""Calculators: one model as a case of its own, by the published methods and its own figures and prices."""
