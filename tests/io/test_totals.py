import io

import numpy as np
import pytest
from files import FEE, PAID, N, lines, reading, values, workbook

import evtcore as ev
from evtcore.io import read

TOTAL, MEAN = f"{PAID.sum():.2f}", f"{PAID.mean():.2f}"
PLAIN = [f"C{j},{paid}" for j, paid in enumerate(PAID)]


def grouped(label, *, above=False):
    rows = []
    for first, last in [(0, 25), (25, 26), (26, 41), (41, N)]:
        total = [f"{label.format(first)},{PAID[first:last].sum():.2f}"]
        rows += total + PLAIN[first:last] if above else PLAIN[first:last] + total
    return rows


TABLES = {
    "total": [*PLAIN, f"Total,{TOTAL}"],
    "worded": [*PLAIN, f"Total paid in 2024,{TOTAL}"],
    "of more rows than are shown": [*PLAIN, "Total paid,99887766"],
    "unlabelled": [*PLAIN, f",{TOTAL}"],
    "rounded": [*PLAIN, f"All,{PAID.sum():.0f}"],
    "in another language": [*PLAIN, f"\u5408\u8a08,{TOTAL}"],
    "on top": [f"All claims,{TOTAL}", *PLAIN],
    "sorted into the middle": [*PLAIN[:30], f"Total,{TOTAL}", *PLAIN[30:]],
    "then a mean": [*PLAIN, f"Total,{TOTAL}", f"Average,{MEAN}"],
    "after a mean, unlabelled": [*PLAIN, f",{MEAN}", f",{TOTAL}"],
    "a mean alone": [*PLAIN, f"Average claim,{MEAN}"],
    "statistics": [*PLAIN, "", f"Max,{PAID.max()}", "Std dev,812.5", f"Rows:,{N}"],
    "subtotals": [*grouped("Subtotal"), f"Grand Total,{TOTAL}"],
    "named subtotals": grouped("Region {} Total"),
    "unlabelled subtotals": [*grouped(""), f",{TOTAL}"],
    "a pivot table": [*grouped("Region {}", above=True), f"Grand Total,{TOTAL}"],
    "means of groups": [
        *PLAIN[:30],
        f"Mean,{PAID[:30].mean():.2f}",
        *PLAIN[30:],
        f"Mean,{PAID[30:].mean():.2f}",
    ],
}


@pytest.mark.parametrize("name", TABLES)
def test_rows_that_sum_up_are_left_out_and_counted(name):
    found, said = reading("\n".join(["claim,paid", *TABLES[name]]))
    assert found.values.tolist() == PAID.tolist()
    assert found.left_out["total"] == len([*filter(None, TABLES[name])]) - N
    assert "sums up the others" in said


@pytest.mark.parametrize(
    "content",
    [
        lines("paid", "{paid}", below=TOTAL),
        lines("day,paid", "{day:%F},{paid}", below="Yhteens\u00e4,123456789"),
        lines("id,paid", "{j},{paid}", below="Yhteens\u00e4,123456789"),
        lines("id,fee,paid", "{j},{fee},{paid}", below=f",{FEE.sum()},{TOTAL}"),
        workbook(a=[["id", "paid"], *enumerate(PAID), [None, PAID.sum()]]),
    ],
    ids=range(5),
)
def test_a_total_in_other_layouts(content):
    assert values(content, column="paid") == PAID.tolist()


@pytest.mark.parametrize("label", ["Total loss", "Average", "Total", "Max"])
@pytest.mark.parametrize("every", [3, 20])
def test_a_category_is_no_total(label, every):
    text = lines("kind,paid", lambda j, paid, **_: f"{'Partial' if j % every else label},{paid}")
    assert values(text) == PAID.tolist()


def test_a_value_near_the_sum_of_the_rest_is_kept_with_a_warning():
    found, said = reading(lines("paid", "{paid}", below=f"{1.005 * PAID.sum():.2f}"))
    assert found.rows == N + 1
    assert f"row {N + 2}" in said


@pytest.mark.filterwarnings("ignore::evtcore.EvtWarning")
def test_plain_samples_lose_no_row():
    rng = np.random.default_rng(1)
    for n in [20, 50, 300] * 15:
        for x in (
            rng.zipf(1.8, n),
            np.sort(rng.zipf(2, n)),
            np.round(3 * rng.standard_t(2, n)),
            np.repeat(np.round(ev.models.Pareto(1).sample(n, rng=rng), 1), 2),
        ):
            assert read(io.StringIO("\n".join(map(str, ["x", *x])))).left_out == {}


@pytest.mark.parametrize("label", ["SD", "World record"])
def test_a_label_is_no_statistic_for_being_near_the_mean(label):
    content = lines(
        "state,x", lambda j, **_: f"{label if j == 30 else 'TX'},{840_000 + j * j % 97}"
    )
    assert len(reading(content)[0].values) == len(PAID)


@pytest.mark.parametrize("share", [0.7, 0.93, 3])
def test_a_balance_that_does_not_add_up_is_doubted(share):
    found, said = reading(lines("name,paid", "a,{paid}", below=f"Balance,{share * PAID.sum():.2f}"))
    assert found.rows == len(PAID) + 1
    assert f"row {len(PAID) + 2} " in said


def test_a_ranking_may_begin_with_a_very_large_value():
    ranked = np.round(1e6 / np.arange(1, 50) ** 2.2, 2)
    assert reading("\n".join(["size", *map(str, ranked)]))[1] == ""


def test_the_labels_of_a_table_at_the_side_mark_no_totals():
    def row(j, paid, **_):
        return f"a,{paid},," + {1: "Mean,5", 2: "Total,300"}.get(j, ",")

    assert reading(lines("name,paid,,stat,value", row), column="paid")[0].rows == len(PAID)
