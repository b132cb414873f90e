"""Folders of results, for the papers and the studies alike: writing them, and verifying them.

A paper or a study describes its run as a ``plan.Plan``. That runs the experiments, with
``checkpoints``, and hands the files to ``folder``, which adds their ``record`` and enters them in
the ``manifest``. It verifies a folder by comparing ``tables``, row by row.
"""
