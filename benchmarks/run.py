"""Measure everything and write docs/performance.md, or just print the sections that are named."""

import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

from . import cliffs, levels, phase, rule, scaling, single, sweeps, widget
from .page import Section, where_a_peer_is_faster
from .peers import installed

DOCS = Path(__file__).parents[1] / "docs"
PACKAGES = "numpy", "scipy", "riccati", "pyoscode", "pyslise"
SECTIONS = {
    "single": single.initial_values,
    "damping": single.damping,
    "others": single.others,
    "sweeps": sweeps.sweeps,
    "levels": levels.levels,
    "rule": rule.wkb_levels,
    "phase": phase.integrals,
    "cliffs": cliffs.cliffs,
    "eps": scaling.against_eps,
    "size": scaling.against_size,
    "slider": widget.slider,
}


def markdown(section: Section) -> str:
    return f"## {section.title}\n\n{section.text}\n"


def write_page(sections: list[Section]) -> None:
    packages = ", ".join(f"{name} {version(name)}" for name in PACKAGES if installed(name))
    opening = f"""\
# Performance

`make bench` writes this page. `make bench ONLY=levels` only prints one section; the names are
{", ".join(f"`{name}`" for name in SECTIONS)}.

All solvers run in one process, on one thread, and each time is the best of repeated runs. Trust
the ratios more than the times. This run: {platform.machine()}, {os.cpu_count()} cores, \
Python {platform.python_version()},
{packages}.
"""
    summary = where_a_peer_is_faster([race for section in sections for race in section.races])
    page = "\n".join([opening, *map(markdown, [summary, *sections])])
    (DOCS / "performance.md").write_text(page, encoding="utf-8")
    for section in sections:
        if section.figure is not None:
            section.figure.savefig(DOCS / "performance.png", dpi=110)


def main(names: list[str]) -> None:
    if not set(names) <= set(SECTIONS):
        sys.exit(f"The sections are: {' '.join(SECTIONS)}")
    sections = []
    for name in names or SECTIONS:
        sections.append(SECTIONS[name]())
        print(markdown(sections[-1]), flush=True)
    if not names:
        write_page(sections)


if __name__ == "__main__":
    main(sys.argv[1:])
