"""progress=True counts off the work, and changes nothing else."""

import subprocess
import sys

import numpy as np
import pytest

import wkb

LINE = (-np.inf, np.inf)
ENERGIES = np.linspace(1, 2, 700)
JOBS = {
    "sweep": lambda **bar: wkb.sweep("x^2", 0.1, (0, 3), ENERGIES, initial=(1, 0), **bar),
    "scatter": lambda **bar: wkb.scatter("sech(x)^2", 0.1, LINE, ENERGIES, **bar),
    "eigenvalues": lambda **bar: wkb.eigenvalues("x^2", 1, LINE, [*range(5, 700, 2), 5], **bar),
    "bohr_sommerfeld": lambda **bar: wkb.bohr_sommerfeld("x^2", 1, LINE, range(130), **bar),
}


@pytest.mark.parametrize("name", JOBS)
def test_the_bar_runs_to_its_end_and_is_off_by_default(name, capsys):
    quiet = JOBS[name]()
    assert capsys.readouterr() == ("", "")
    shown = JOBS[name](progress=True)
    assert f"| {len(shown)}/{len(shown)} " in capsys.readouterr().err.split("\r")[-1]
    assert np.array_equal(shown.energies, quiet.energies)
    assert np.array_equal(shown.errors, quiet.errors)


def test_tqdm_is_imported_only_for_a_bar():
    code = "import sys, wkb; wkb.eigenvalues(0, 1, (0, 1), 0); print('tqdm' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
