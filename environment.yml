# The packages of pyproject.toml's "test" extra, for conda and Binder. A test keeps the two in step.
name: wkb
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - make
  - pip
  - numpy>=2.0
  - scipy>=1.13
  - sympy>=1.13
  - matplotlib>=3.9
  - python-flint>=0.8
  - ipywidgets>=8.1
  - ipykernel
  - jupyterlab>=4
  - jupytext
  - mpmath
  - nbclient
  - hatchling>=1.27
  - hypothesis
  - nbval
  - pytest
  - pytest-xdist
  - pyyaml
  - pip:
      - build
      - chebfun>=0.11
      - -e .
