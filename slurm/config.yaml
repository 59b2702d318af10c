# The Snakemake profile:
#   snakemake --profile slurm --configfile config/config.yaml slurm/cluster.yaml
executor: slurm
jobs: 26
latency-wait: 60
rerun-incomplete: true
keep-going: true
