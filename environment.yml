# The packages of pyproject.toml's "test" extra, for conda and Binder. A test keeps the two in step.
name: wkb
channels:
  - conda-forge
dependencies:
  - python=3.12  # Binder reads only this form, and would start from 3.10 with >=
  - make
  - pip
  - numpy>=2.0
  - scipy>=1.13
  - sympy>=1.13
  - matplotlib>=3.9
  - tqdm>=4.66
  - ipywidgets>=8.1
  - pillow
  - ipykernel
  - ipython
  - jupyter_client
  - jupyterlab>=4
  - jupytext
  - mpmath
  - nbclient
  - nbformat
  - hatchling>=1.27
  - hypothesis
  - nbval
  - packaging
  - pytest
  - pytest-xdist
  - pyyaml
  - pip:
      - build
      - chebfun>=0.11
      - python-flint>=0.9  # not every conda-forge mirror has this version
      - -e .
