"""The papers' identifiers. Each names a module of this package, with _ for -."""

PAPERS = ("port-mvrb", "port-mop-evi", "port-mop-var", "rho-comparison", "port-mp")
