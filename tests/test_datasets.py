import hashlib

import numpy as np
import pytest

import evtcore as ev
from evtcore.datasets import data_path


def test_rates_have_the_documented_checksum():
    digest = hashlib.sha256(data_path("ecb_rates.csv").read_bytes()).hexdigest()
    assert digest in data_path("README.md").read_text()


@pytest.mark.parametrize("currency", ev.datasets.CURRENCIES)
def test_returns_add_up_to_the_whole_change(currency):
    rates = ev.datasets.exchange_rates()[currency]
    returns = ev.datasets.log_returns(currency)
    assert returns.index.is_monotonic_increasing
    assert returns.sum(skipna=False) == pytest.approx(np.log(rates.iloc[-1] / rates.iloc[0]))


@pytest.mark.parametrize(
    ("currency", "start", "cause"),
    [("EUR", None, "currency"), ("USD", "2100-01-01", "no rates"), ("USD", "soon", "dates")],
)
def test_bad_requests(currency, start, cause):
    with pytest.raises(ValueError, match=cause):
        ev.datasets.log_returns(currency, start=start)


@pytest.mark.parametrize("paper", ["port-mvrb", "port-mop-evi", "port-mop-var", "port-mp"])
def test_a_papers_table_holds_each_printed_number_once(paper):
    table = ev.datasets.published_table(paper)
    assert sorted(table.stack().dropna()) == sorted(ev.datasets.published(paper)["value"])


def test_a_papers_table_names_laws_and_estimators_as_a_comparison_does():
    law = ev.models.Burr(0.1, -0.5)
    ours = ev.compare({"ML": ev.hill}, law, [100, 101], runs=2).optimal
    joined = ours.join(ev.datasets.published_table("port-mp"))["printed fraction"]
    assert joined.fillna("").tolist() == ["0.4080", ""]
