# A thin wrapper over requirements.txt.
# From this folder: conda env create -f environment.yml
name: rbnlib
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.16
  - pip
  - pip:
      - -r requirements.txt
      - -e .
