import io
import os
import subprocess
import sys

import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest
from matplotlib.backends.backend_pdf import PdfPages
from nbclient import NotebookClient
from nbformat import v4

import evtcore as ev
from evtcore.plots.diagnostic import diagnostic
from evtcore.plots.style import NotebookFigure, panels

FIT = ev.fit(ev.models.Frechet(0.5).sample(500, rng=1))


def labelled_panels():
    figure, (axes,) = panels()
    axes.set_title(r"the index $\xi$")
    return figure


every_kind = pytest.mark.parametrize("make", [FIT.plot, labelled_panels, lambda: diagnostic(FIT)])


@every_kind
def test_a_figure_belongs_to_pyplot(make):
    figure = make()
    assert plt.get_fignums() == [figure.number]
    assert plt.gcf() is figure
    assert isinstance(figure, NotebookFigure)


def test_a_figure_can_stay_out_of_pyplot():
    images = [io.BytesIO(), io.BytesIO()]
    FIT.plot(pyplot=False).savefig(images[0], format="raw")
    assert plt.get_fignums() == []
    FIT.plot().savefig(images[1], format="raw")
    assert images[0].getvalue() == images[1].getvalue()


@every_kind
@pytest.mark.parametrize(
    ("form", "wanted", "refused"),
    [("pdf", b"/FontFile2", b"/Subtype /Type3"), ("eps", b"/FontType 42", b"/FontType 3 ")],
)
def test_saved_fonts_are_truetype_and_the_users_settings_stay(make, form, wanted, refused):
    image = io.BytesIO()
    with mpl.rc_context({"pdf.fonttype": 3, "ps.fonttype": 3, "font.size": 20}):
        make().savefig(image, format=form)
        assert [mpl.rcParams[key] for key in ("pdf.fonttype", "font.size")] == [3, 20]
    assert wanted in image.getvalue()
    # Matplotlib 3.9 gives each TrueType font a branch for printers that cannot draw one.
    fallback = b"no TrueType rasterizer ]%%)= flush}ifelse\n/FontType 3 def"
    assert refused not in image.getvalue().replace(fallback, b"")


def test_a_page_of_a_longer_pdf_is_left_to_its_settings():
    ours, plain = io.BytesIO(), io.BytesIO()
    with PdfPages(ours, metadata={"CreationDate": None}) as pages:
        pages.savefig(FIT.plot())
    with PdfPages(plain, metadata={"CreationDate": None}) as pages:
        mpl.figure.Figure.savefig(FIT.plot(), pages, format="pdf")
    assert ours.getvalue() == plain.getvalue()


def test_the_command_needs_no_backend_and_embeds_truetype(tmp_path):
    rates, plot = ev.datasets.data_path("ecb_rates.csv"), tmp_path / "tail.pdf"
    subprocess.run(
        [sys.executable, "-m", "evtcore", "estimate", rates, "--column=USD", "--plot", plot],
        env=os.environ | {"MPLBACKEND": "module://not_installed"},
        check=True,
    )
    assert b"/FontFile2" in plot.read_bytes()
    assert b"/Type3" not in plot.read_bytes()


def test_a_notebook_shows_each_figure_once():
    cells = {
        "import evtcore as ev; fit = ev.fit(ev.models.Frechet(0.5).sample(500, rng=1))": 0,
        "fit.plot(pyplot=False)": 1,
        "figure = fit.plot()": 1,
        "fit.plot()": 1,
        "figure": 1,
        "import matplotlib.pyplot as plt; fit.plot(); plt.show()": 1,
        "from evtcore import book; book.show(fit.plot(), 'name')": 1,
        "plt.plot([1, 2]);": 1,
    }
    notebook = v4.new_notebook(cells=[v4.new_code_cell(code) for code in cells])
    clean = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    NotebookClient(notebook, timeout=600).execute(env=clean)
    shown = {
        cell.source: sum("image/png" in output.get("data", {}) for output in cell.outputs)
        for cell in notebook.cells
    }
    assert shown == cells
