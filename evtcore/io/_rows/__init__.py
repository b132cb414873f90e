"""From all the rows: which are observations, and their values, flags and dates."""
