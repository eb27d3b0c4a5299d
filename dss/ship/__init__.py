"""The nouns of a ship as plain values: units, jobs and defects, and the matching of their names."""
