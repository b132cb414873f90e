# conda env create -f environment.yml. Binder builds from this too, and needs the last line to
# have evtcore. The tests cover only the pip part.
name: evtcore
channels: [conda-forge]
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.lock
      - jupyterlab  # at the version in the lock
      - -e .
