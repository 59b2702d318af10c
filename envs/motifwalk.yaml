name: motifwalk
channels:
  - conda-forge
dependencies:
  - python >=3.11
  - fonttools >=4.22
  - h5py >=3.11
  - jinja2 >=3.1
  - matplotlib-base >=3.10
  - mpi4py >=4.1
  - networkx >=3.2
  - numba >=0.61
  - numpy >=2.0
  - openpyxl >=3.1
  - pip
  - scipy >=1.13
  - tqdm >=4.66
  # conda-forge does not carry Snakemake.
  - pip:
      - snakemake>=9.0
      - snakemake-executor-plugin-slurm>=2.4
