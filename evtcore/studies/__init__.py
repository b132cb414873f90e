"""Our own experiments, which belong to no paper: the laws that they use, and one module each."""
