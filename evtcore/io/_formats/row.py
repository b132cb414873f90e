"""What every format is read into."""

Row = tuple[int, list[str]]  # its number, as an editor shows it, and its cells
HEAD = 300  # the layout is read off this many rows
