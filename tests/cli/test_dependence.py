import numpy as np
import pandas as pd

from evtcore.cli import main
from evtcore.models import Pareto

FLOW = Pareto(0.3).sample(1500, rng=1) * np.repeat([1, 50], [1350, 150])  # it ends in a long flood
RIVER = pd.DataFrame({"flow": FLOW}).to_csv(index=False)
QUICK = ("--k", "100", "--prob", "0.01", "--json")


def test_the_warning_names_the_flag_that_overrules_the_guess(estimate):
    guessed, warning = estimate(RIVER, *QUICK)
    assert guessed["inflation"] == 1
    assert "--dependence series" in warning
    assert estimate(RIVER, *QUICK, "--dependence", "series")[0]["inflation"] > 10
    assert "--dependence" not in estimate(RIVER, *QUICK, "--dependence", "independent")[1]


def test_a_frequency_table_is_refused_as_a_series_before_the_file_is_read(capsys, tmp_path):
    absent = str(tmp_path / "absent.csv")
    assert main(["estimate", absent, "--counts", "n", "--dependence", "series"]) == 1
    assert "--dependence series cannot go with --counts" in capsys.readouterr().err
