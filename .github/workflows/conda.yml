# The newest versions, as environment.yml gives them. ci.yml keeps to the pinned ones.
name: Conda
on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:
permissions:
  contents: read
jobs:
  test:
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash -el {0} # a login shell, in which the environment is active
    steps:
      - uses: actions/checkout@v7
      - uses: conda-incubator/setup-miniconda@v4
        with:
          miniforge-version: latest
          environment-file: environment.yml
          activate-environment: wkb
      # The tests come first, so that they compare with the committed outputs and figures.
      - run: make ENV=active test
      - run: make ENV=active
