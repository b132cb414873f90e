"""The released path of :mod:`evtcore.studies.rules`."""

from evtcore.studies.rules import PEER, PROB, RUNS, Rule, overview, own_rule, score, stored

__all__ = ["PEER", "PROB", "RUNS", "Rule", "overview", "own_rule", "score", "stored"]
