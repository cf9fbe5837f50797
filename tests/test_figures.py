"""figures/ holds what the notebooks draw today: the numbers everywhere, the pictures as pinned."""

import re
import shutil
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import pytest
from book.lessons import LESSONS, cells
from companion import contours, draw, noise_band, panels, publish, save
from companion.stills import compact, look_alike
from matplotlib import ft2font
from PIL import Image

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "notebooks/the_paper.ipynb"


def drawings(notebooks):
    """For each figure, its notebook's imports and its own cell as far as `save`."""
    codes = ([c.source for c in cells(path) if c.cell_type == "code"] for path in notebooks)
    return {
        saved[1]: f"{imports}\n{code[: saved.start()]}"
        for imports, *rest in codes
        for code in rest
        if (saved := re.search(r'^save\(figure, "(\w+)"\)', code, re.M))
    }


# Each figure is drawn twice. Both cells are held to the same files, so they cannot drift apart.
DRAWINGS = {"lesson": drawings(LESSONS), "paper": drawings([PAPER])}
NAMES = list(DRAWINGS["lesson"])
WAVE = "fig04_hybrid"
IF_MEANT = "If that is meant, make the same change in the lesson and in the_paper, and run `make`."

# Lettering depends on Matplotlib, and on FreeType, of which only its wheels bring their own.
needs_pins = pytest.mark.skipif(
    f"matplotlib=={matplotlib.__version__}" not in (ROOT / "constraints.txt").read_text().split()
    or ft2font.__freetype_build_type__ != "local",
    reason="pictures are compared only with the pinned wheel of Matplotlib",
)


def drawn(name, old="", new="", by="lesson"):
    """A figure as its cell draws it, with some of the cell's text replaced."""
    assert old in DRAWINGS[by][name]
    variables = {}
    exec(DRAWINGS[by][name].replace(old, new), variables)
    plt.close("all")
    return variables["figure"]


def numbers(file):
    return np.loadtxt(ROOT / "figures" / file, delimiter=",", skiprows=1, encoding="utf-8").T


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A copy of figures/, in which mistakes can be planted."""
    monkeypatch.setattr(publish, "FOLDER", shutil.copytree(ROOT / "figures", tmp_path / "figures"))
    monkeypatch.delenv("WKB_KEEP_FIGURES", raising=False)
    return publish.FOLDER


@pytest.mark.parametrize("by", DRAWINGS)
@pytest.mark.parametrize("name", NAMES)
def test_a_cell_draws_the_published_numbers(name, by):
    assert publish.stale_tables(drawn(name, by=by), name) == [], IF_MEANT


@pytest.mark.parametrize("name", NAMES)
def test_a_pdf_and_its_png_were_written_together(name):
    assert publish.is_paired(name), "Run `make` to write both again."


@needs_pins
@pytest.mark.parametrize("by", DRAWINGS)
@pytest.mark.parametrize("name", NAMES)
def test_a_cell_draws_the_published_picture(name, by):
    _, png = publish.render(drawn(name, by=by))
    assert publish.is_pictured(png, name), IF_MEANT


def test_the_paper_links_every_file_of_eight_figures_and_eighteen_panels():
    assert sorted(name[:5] for name in NAMES) == [f"fig0{k}" for k in range(1, 9)]
    assert list(DRAWINGS["paper"]) == NAMES
    files = {path.name for path in ROOT.glob("figures/fig*")}
    linked = set(re.findall(r"\(\.\./figures/(.*?)\)", PAPER.read_text("utf-8")))
    assert files == linked | {f"{name}.png" for name in NAMES}
    assert len(files) == 2 * 8 + 18


def test_the_published_changes_in_the_potential_are_the_closed_form():
    x, Q2 = numbers("fig01_perturbation.csv")
    known = 2 * x**6 * (3 * x**8 - 7) / (1 + x**8) ** 2
    assert Q2 == pytest.approx(known, abs=1e-4)  # x too is rounded
    x, *changes = numbers("fig03_iteration_a.csv")
    for n, change in zip((5, 8, 13), changes, strict=True):
        assert n**2 * change == pytest.approx((3 * x**2 - 2) / (2 + 2 * x**2) ** 2, abs=1e-5)


def test_headings_are_plain_and_tell_the_columns_apart():
    headings = {
        path.stem: path.read_text("ascii").partition("\n")[0].split(",")
        for path in ROOT.glob("figures/*.csv")
    }
    for names in headings.values():
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"[A-Za-z]\w*|-?[\d.]+", name) for name in names)
    assert headings["fig03_iteration_a"][1] == "Qtilde_minus_Q_for_eps_1_over_5"
    assert headings["fig05_double_well_b"] == ["x", "eps2_Q_2"]
    assert headings["fig07_iterated_hybrid_a"] == ["x", "y_0_minus_y_1"]


def test_a_surface_is_published_with_x_down_the_rows(folder):
    x = np.linspace(0, 1, 5)
    figure, axes = panels("ξ")
    contours(x, x + 10 * x[:, None], [1, 5], axes)  # as in Matplotlib, x runs along a row
    save(figure, "slope")
    plt.close(figure)
    heading, *rows = (folder / "slope.csv").read_text().splitlines()
    assert heading == "x_down_xi_across,0,0.25,0.5,0.75,1"
    assert rows[1] == "0.25,0.25,2.75,5.25,7.75,10.25"


@pytest.mark.parametrize(
    "name, old, new, panel",
    [
        ("fig07_iterated_hybrid", "y0(x) - y1(x)", "y1(x) - y0(x)", "_a"),
        ("fig07_iterated_hybrid", "x, residual,", "x, 1.001 * residual,", "_b"),
        ("fig07_iterated_hybrid", "x, residual,", "x, np.where(x, residual, np.nan),", "_b"),
        ("fig07_iterated_hybrid", '"residual of $y_1$"', '"residual of $y_0$"', "_b"),
        ("fig02_green", "contours(x, G,", "contours(x, -G,", "_b"),
        (WAVE, "draw(x, wave(x), axes)", "draw(x + 1, wave(x), axes)", ""),
        (WAVE, "draw(x, wave(x), axes)", "axes.plot(x, wave(x), x, x)", ""),
    ],
)
def test_other_curves_are_noticed(name, old, new, panel):
    stale = publish.stale_tables(drawn(name, old, new), name)
    assert [path.name for path in stale] == [f"{name}{panel}.csv"]


@pytest.mark.parametrize("kinds", [["png"], ["pdf"], ["png", "pdf"]])
def test_a_swapped_picture_is_noticed_and_mended(folder, kinds):
    for kind in kinds:
        shutil.copy(folder / f"fig01_perturbation.{kind}", folder / f"{WAVE}.{kind}")
    pdf, png = publish.render(drawn(WAVE))
    assert not (publish.is_paired(WAVE) and publish.is_pictured(png, WAVE))
    save(drawn(WAVE), WAVE)
    assert (folder / f"{WAVE}.pdf").read_bytes() == pdf
    assert (folder / f"{WAVE}.png").read_bytes() == png


@pytest.mark.parametrize(
    "change",
    ["axes.lines[0].set_color('C1')", "axes.invert_yaxis()", "axes.text(0, 0, '.', size=7)"],
)
def test_a_stale_picture_of_the_same_numbers_is_noticed(folder, change):
    save(drawn(WAVE), WAVE)
    figure = drawn(WAVE, "wave(x), axes)", f"wave(x), axes); {change}")
    assert publish.stale_tables(figure, WAVE) == []
    assert not publish.is_pictured(publish.render(figure)[1], WAVE)


def test_other_contour_levels_are_noticed():
    first, second = (drawn("fig02_green", "3, 5, 8]", f"3, {level}, 8]") for level in (5, 6))
    assert not look_alike(publish.render(first)[1], publish.render(second)[1])


def pictured(add, stored=compact):
    """A picture of a line with whatever `add(axes)` draws, by default as a notebook stores it."""
    figure, axes = panels("y")
    draw([0, 1], [1e-3, 1], axes, scale="log", ylim=(1e-4, 10))
    add(axes)
    plt.close(figure)
    return stored(publish.render(figure)[1])


@pytest.mark.parametrize("grey, stored", [("0.92", compact), ("0.92", bytes), ("0.96", bytes)])
@pytest.mark.parametrize("start, end", [(0.4, 0.4), (0.41, 0.51), (0.4, 0.52), (0.7, 0.8)])
def test_a_pale_band_that_is_deleted_moved_or_widened_is_noticed(grey, stored, start, end):
    def band(start, end):
        return pictured(lambda axes: axes.axvspan(start, end, color=grey, lw=0, zorder=0), stored)

    assert look_alike(band(0.4, 0.5), band(0.4, 0.5 + 1e-9))
    assert not look_alike(band(0.4, 0.5), band(start, end))


def test_a_pale_line_is_noticed():
    ruled = pictured(lambda axes: axes.axvline(0.5, color="0.92", linewidth=0.6))
    assert not look_alike(ruled, pictured(lambda axes: None))


def test_a_band_of_noise_changes_only_when_a_size_leaves_it():
    def band(*sizes):
        return pictured(lambda axes: noise_band([0, 0.5, 1], sizes, axes, ends=(1e-2, 1)))

    assert band(1e-2, 0.1, 1) == band(4e-2, 0.03, 2)
    for stray in (0.6, 0.01):
        assert not look_alike(band(1e-2, 0.1, 1), band(1e-2, stray, 1))


def test_rounding_rewrites_nothing(folder):
    save(drawn(WAVE), WAVE)
    before = contents(folder)
    noisy = "wave(x) + 2e-5 * np.sin(1e6 * x)"
    _, png = publish.render(drawn(WAVE, "wave(x)", noisy))
    assert png != before[f"{WAVE}.png"]
    save(drawn(WAVE, "wave(x)", noisy), WAVE)
    assert contents(folder) == before


@pytest.mark.parametrize("kind", ["csv", "pdf", "png"])
@pytest.mark.parametrize("harm", ["deleted", "emptied", "cut short"])
def test_a_harmed_file_is_written_again(folder, kind, harm):
    path = folder / f"{WAVE}.{kind}"
    whole = path.read_bytes()
    path.unlink()
    if harm != "deleted":
        path.write_bytes(b"" if harm == "emptied" else whole[: len(whole) // 2])
    save(drawn(WAVE), WAVE)
    assert publish.stale_tables(drawn(WAVE), WAVE) == [] and publish.is_paired(WAVE)
    Image.open(folder / f"{WAVE}.png").load()


def test_a_changed_figure_is_written_and_a_lost_panel_is_removed(folder):
    before = contents(folder)
    save(drawn(WAVE), "fig05_double_well")
    changed = {name for name, _ in contents(folder).items() ^ before.items()}
    endings = ("_a.csv", "_b.csv", ".csv", ".pdf", ".png")
    assert changed == {f"fig05_double_well{ending}" for ending in endings}
    assert not (folder / "fig05_double_well_a.csv").exists()


def test_what_has_no_table_is_refused(folder):
    before = contents(folder)
    with pytest.raises(ValueError, match="curves over one x"):
        save(drawn(WAVE, "wave(x), axes)", "wave(x), axes); axes.scatter(0, 0)"), WAVE)
    assert contents(folder) == before
