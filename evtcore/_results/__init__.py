"""Folders of results, for the papers and the studies alike."""
