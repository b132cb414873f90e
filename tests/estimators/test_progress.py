import pandas as pd
import pytest

import evtcore as ev
from evtcore.estimators import _progress

X = ev.models.Frechet(0.5).sample(150, rng=1)
QUADRATIC = {
    "ML": ev.port_ml,
    "MP": ev.port_mp,
    "weighted Hill": ev.weighted_hill,
    "Feuerverger-Hall": lambda x: ev.feuerverger_hall(x).rho,
}


@pytest.mark.parametrize("name", QUADRATIC)
def test_only_a_long_call_shows_its_progress(name, monkeypatch, capsys):
    quiet = QUADRATIC[name](X)
    monkeypatch.setattr(_progress, "LITTLE_WORK", 0)
    monkeypatch.setattr(_progress, "PATIENCE", 1e9)
    pd.testing.assert_series_equal(QUADRATIC[name](X), quiet)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    pd.testing.assert_series_equal(QUADRATIC[name](X), quiet)
    out, err = capsys.readouterr()
    assert out == ""
    assert f"{name} at 149 values of k (k= asks for fewer)" in err


@pytest.mark.parametrize("k", [[40], [40, 50], [40, 50, 60]])
def test_no_level_is_lost_or_repeated(k, monkeypatch):
    monkeypatch.setattr(_progress, "LITTLE_WORK", 0)
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    tail = ev.Sample(X).tail()
    assert list(_progress.with_progress(tail, tail.levels(k), "")) == list(range(len(k)))


def test_a_batch_shows_none(monkeypatch, capsys):
    monkeypatch.setattr(_progress, "LITTLE_WORK", 0)
    monkeypatch.setattr(_progress, "PATIENCE", -1)
    ev.port_ml.batch(ev.Sample.batch([X, X]))
    assert capsys.readouterr().err == ""
