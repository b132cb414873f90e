import math
import pickle

import numpy as np
import pytest

from evtcore.studies import families, laws, ml_bias_laws, real_data, series

PARETO = laws.Law.from_isf("Pareto", 0.5, lambda prob: prob**-0.5)


def test_every_kind_of_case_is_of_one_class():
    sets = laws.HELD_OUT, families.HARDER, series.DESIGN, ml_bias_laws.HELD_OUT, real_data.MAIN
    assert {type(law) for each in sets for law in each} == {laws.Law}


def test_the_two_ways_to_seed_a_sample():
    def drawn(*seed):
        return (1 - np.random.default_rng([*seed, *b"Pareto"]).random(9)) ** -0.5

    np.testing.assert_array_equal(PARETO.scenario(9).sample(4), drawn(4))
    np.testing.assert_array_equal(PARETO.independent_sample(9, 4), drawn(4, 9))


def test_a_law_without_a_size_gives_no_sample():
    with pytest.raises(ValueError, match="no sample size"):
        PARETO.sample(0)


def test_only_a_trial_has_a_rougher_truth():
    law = laws.Law.from_draws("Pareto", 0.5, PARETO.draw, laws.SimulatedQuantile(PARETO.draw, 8000))
    for share, size in ((0.25, 2000), (1, 8000), (3, 8000)):
        values = PARETO.draw(size, np.random.default_rng(0))
        assert law.for_trial(share).var(0.01) == np.quantile(values, 0.99)
    assert PARETO.for_trial(0.25).var(0.01) == 10
    assert math.isnan(laws.HELD_OUT[-1].var(0.01))


def test_a_pickled_scenario_of_an_earlier_release_opens():
    garch = laws.HELD_OUT[-1]
    old = laws.Law.__new__(laws.Law)
    vars(old).update({key: vars(garch)[key] for key in ("name", "n", "xi", "rho", "draw", "isf")})
    opened = pickle.loads(pickle.dumps(old, protocol=2).replace(b"\nLaw\n", b"\nScenario\n"))
    np.testing.assert_array_equal(opened.scenario(50).sample(1), garch.scenario(50).sample(1))


def test_the_released_classes_take_their_arguments():
    family = families.Family("Pareto", 0.5, PARETO.draw, PARETO.isf)
    law = ml_bias_laws.Law("Pareto", 0.5, -0.5, PARETO.draw, PARETO.isf)
    np.testing.assert_array_equal(family.scenario(9).sample(run=4), PARETO.scenario(9).sample(4))
    np.testing.assert_array_equal(law.sample(9, 4), PARETO.independent_sample(9, 4))
    assert (law.side, law.var(0.01)) == ("zero", 10)
    assert len(real_data.DataSet("Words", "words").values()) == 18855
