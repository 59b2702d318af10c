usage:
  mandatory-flags:
    desc: >-
      The rules run the motifwalk package with the Python that runs Snakemake, so install the
      repository there first, with `pip install '.[mpich]'`. Name the config file on the command
      line, because cluster jobs start in the output folder.
    flags: --configfile config/config.yaml
  software-stack-deployment:
    conda: false # the rules use Snakemake's own Python; docs/cluster.md installs that with conda
    apptainer: false
    apptainer+conda: false
    report: false # the workflow writes its own report.html
