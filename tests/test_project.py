"""The compendium's parts stay in step with each other."""

import base64
import io
import re
import subprocess
import sys
import time
import tomllib
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbformat
import nbval.kernel
import pytest
import yaml
from companion.build import as_source, execute, executed, names, notebook_of, sources
from companion.claims import agreement, claim, enclosed, pinned
from companion.kernels import private_address
from companion.paper import gap_to_authors
from companion.report import REPORT, anchor, claims, part_of, report
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name
from PIL import Image

import wkb

ROOT = Path(__file__).parents[1]
LESSONS = sorted(ROOT.glob("notebooks/[0-9]*.ipynb"))
PAPER = ROOT / "notebooks/the_paper.ipynb"
NOTEBOOKS = [*LESSONS, PAPER, *sorted(ROOT.glob("notebooks/[a-z]*/[0-9]*.ipynb"))]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def label(path):
    return f"{path.parent.name}/{path.name}"


def test_every_notebook_has_its_source():
    assert [notebook_of(source) for source in sources()] == NOTEBOOKS


def test_notebooks_are_chosen_by_number_or_folder():
    folder = ROOT / "notebooks/src"
    assert names(folder / "03_iterated_wkb.py") == {"03"}
    assert names(folder / "answers/03_iterated_wkb.py") == {"03", "answers", "answers/03"}
    assert names(folder / "the_paper.py") == {"paper", "the_paper"}


def clocked(source):
    started = time.time()
    time.sleep(0.3 if source.name.startswith("08") else 0)
    return started, time.time()


def test_the_paper_waits_for_the_lessons_that_write_its_figures(monkeypatch):
    monkeypatch.setattr("companion.build.execute", clocked)
    monkeypatch.setattr("companion.build.ProcessPoolExecutor", ThreadPoolExecutor)
    times = {notebook_of(source): job.result() for source, job in executed(sources())}
    assert set(times) == set(NOTEBOOKS)
    assert times[PAPER][0] >= max(times[lesson][1] for lesson in LESSONS)


@pytest.mark.parametrize("folder", ["answers", "audit"])
def test_notebooks_in_a_folder_find_the_companion(folder):
    run = [sys.executable, "-c", "import companion.claims; print(companion.__file__)"]
    origin = subprocess.check_output(run, cwd=ROOT / "notebooks" / folder, text=True)
    assert Path(origin.strip()).samefile(ROOT / "notebooks/companion/__init__.py")


needs_sockets = pytest.mark.skipif(not private_address(), reason="no socket files here")


@pytest.fixture
def made(tmp_path, monkeypatch):
    """Write a notebook's source, run it as `make` does, and return the cells that are stored."""
    monkeypatch.setattr("companion.build.SOURCES", tmp_path)
    monkeypatch.setattr("companion.build.NOTEBOOKS", tmp_path)

    def make(text):
        (tmp_path / "1.py").write_text(text, encoding="utf-8")
        execute(tmp_path / "1.py")
        return nbformat.read(tmp_path / "1.ipynb", 4).cells

    return make


def test_make_stores_a_picture_anew_only_if_it_looks_different(made):
    line = "# %%\nimport matplotlib.pyplot as plt\nplt.plot([0, {}, 1]);\n"
    first = made(line.format(0.8) * 2)
    faint, plain = made(line.format(0.8001) + line.format(0.82))
    assert faint.outputs == first[0].outputs
    assert plain.outputs != first[1].outputs


def test_make_keeps_a_sentence_and_stores_a_sharp_picture_in_a_palette(made):
    (cell,) = made('# %% alt="A line."\nimport matplotlib.pyplot as plt\nplt.plot([0, 1]);\n')
    (output,) = cell.outputs
    picture = Image.open(io.BytesIO(base64.b64decode(output.data["image/png"])))
    assert cell.metadata.alt == "A line."
    assert picture.mode == "P" and picture.width // 2 == output.metadata["image/png"].width


@needs_sockets
def test_make_starts_kernels_that_cannot_race_for_a_port(made):
    (cell,) = made("# %%\nprint(get_ipython().kernel.parent.transport)\n")
    assert cell.outputs[0].text == "ipc\n"


@needs_sockets
def test_nbval_starts_kernels_that_cannot_race_for_a_port(pytestconfig):
    if not pytestconfig.getoption("nbval"):
        pytest.skip("only with --nbval")
    kernel = nbval.kernel.RunningKernel(nbval.kernel.CURRENT_ENV_KERNEL_NAME)
    transport = kernel.km.transport
    kernel.stop()
    assert transport == "ipc"


def test_a_folder_too_deep_for_sockets_leaves_kernels_on_tcp(monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", "/deep" * 20)
    assert private_address() == {}


@pytest.mark.parametrize("source", sources(), ids=label)
def test_stored_notebooks(source):
    path = notebook_of(source)
    notebook = nbformat.read(path, 4)
    assert as_source(notebook) == source.read_text("utf-8")
    assert path.stat().st_size < (1_000_000 if path == PAPER else 500_000)  # it has every figure
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    for cell in cells:
        assert not any(output.get("name") == "stderr" for output in cell.outputs)
        if cell.metadata.get("tags") or "NBVAL" in cell.source:  # only widgets are exempt
            assert re.fullmatch(r"(wkb\.explore|slider)\(.*\)", cell.source, re.S)
            assert set(cell.outputs[0].data) == {"image/png", "text/plain"}


@pytest.mark.parametrize("path", LESSONS, ids=label)
def test_a_lesson_holds_no_checks(path):
    """A reader must be free to change Q or ε and run on. The checks belong in the audit."""
    for cell in nbformat.read(path, 4).cells:
        if cell.cell_type == "code":
            assert not re.findall(r"^\s*assert\b|\b(?:claim|pinned|enclosed)\(", cell.source, re.M)


def test_the_report_is_current():
    assert REPORT.read_text("utf-8") == report()


def test_the_report_has_all_the_rows_of_an_example_together():
    section = report().partition("\n## Example 6 and Figure 5\n")[2].partition("\n## ")[0]
    assert section.count("| [Ex. 6") == report().count("| [Ex. 6") == 8
    assert report().count("](../notebooks/audit/") == len(claims())
    with pytest.raises(ValueError, match="PARTS"):
        part_of({"where": "§5"})


def test_a_curve_can_disagree_with_the_authors():
    def closed_form(eps, x):
        return eps**2 * (3 * x**2 - 2) / (4 * (1 + x**2) ** 2)

    assert gap_to_authors("fig3a", closed_form) < 1e-9
    off = gap_to_authors("fig3a", lambda eps, x: closed_form(eps, x) * (1 + 1e-6 * (eps < 0.1)))
    assert off == pytest.approx(1e-6, rel=0.01)
    for gap in (off, float("nan")):
        with pytest.raises(AssertionError, match="differ from the authors"):
            agreement("Fig. 3(a)", "a curve", gap=gap, within="1e-8")


def test_a_claim_can_fail():
    assert pinned(2.9786, "2.98") == "2.98"
    with pytest.raises(AssertionError, match="computed 2.99"):
        pinned(2.99, "2.98")
    with pytest.raises(AssertionError, match="proved only"):
        enclosed((2.97, 3.01), "2.9", "3")
    for verdict in (
        {"holds": False},
        {"holds": False, "qualified": "Away from 0."},
        {"holds": True, "differs": "By quadrature."},
        {"holds": True, "misprint": "A sign."},
    ):
        with pytest.raises(AssertionError):
            claim("Ex. 1", "a bound", paper="1", ours="1", **verdict)


def prose(path):
    if path.suffix != ".ipynb":
        return path.read_text("utf-8")
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def anchors(path):
    """In a notebook, only a plain heading has an anchor that JupyterLab and the book agree on."""
    headings = re.findall(r"^#+ (.*)", prose(path), re.M)
    if path.suffix == ".ipynb":
        return {anchor(text) for text in headings if re.fullmatch(r"[A-Za-z0-9 ]+", text)}
    return {re.sub(r"[^\w-]", "", anchor(text)).lower() for text in headings}


@pytest.mark.parametrize("path", PAGES + NOTEBOOKS, ids=label)
def test_links(path):
    for file, section in re.findall(r"\]\(([\w./-]+\.\w+)?(?:#([^)\s]+))?\)", prose(path)):
        target = path.parent / file if file else path
        assert target.exists(), file
        assert not section or section in anchors(target), f"{file}#{section}"


def requirements(*extras):
    found = list(PROJECT["dependencies"])
    for extra in extras:
        for text in PROJECT["optional-dependencies"][extra]:
            needed = Requirement(text)
            found += requirements(*needed.extras) if needed.name == "wkb" else [text]
    return set(found)


def test_the_conda_file_agrees_with_pyproject():
    python, *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert {*conda, *pip["pip"]} == requirements("test") | {"pip", "make", "-e ."}
    version = re.fullmatch(r"python=(3\.\d+)", python)[1]  # the one form that Binder reads
    assert version in SpecifierSet(PROJECT["requires-python"])


def test_the_citation_has_the_version():
    assert yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))["version"] == wkb.__version__


def test_every_dependency_is_pinned():
    lines = (ROOT / "constraints.txt").read_text().splitlines()[1:]
    pins = {
        canonicalize_name(name): version for name, version in (line.split("==") for line in lines)
    }
    for needed in map(Requirement, requirements(*PROJECT["optional-dependencies"])):
        assert pins[canonicalize_name(needed.name)] in needed.specifier


def test_the_readme_example_runs_from_a_wheel(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path)
    assert (tmp_path / f"wkb-{wkb.__version__}.dist-info").is_dir()
    assert (tmp_path / "wkb/py.typed").is_file()
    code = re.search(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)[1]
    run = [sys.executable, "-c", code + "print(wkb.__file__)"]
    *printed, origin = subprocess.check_output(run, cwd=tmp_path, text=True).splitlines()
    assert Path(origin).resolve().is_relative_to(tmp_path.resolve())
    assert printed == re.findall(r"print.*# (.*)", code)
