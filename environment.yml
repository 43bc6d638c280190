# A thin wrapper over requirements.txt. It has not been tested with conda.
# From this folder: conda env create -f environment.yml
name: rbnlib
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14
  - pip
  - pip:
      - -r requirements.txt
      - -e .
