"""The default model of versions before 0.4.0, so that fits pickled then keep their answers.

No new fit uses it. A pickle holds its ``Mixture``, but one with clusters refits it for its limits.
"""
