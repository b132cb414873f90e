"""From the first rows: what each column holds, and which have the values and the dates."""
