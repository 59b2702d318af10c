# The Snakemake profile:
#   snakemake --profile slurm --configfile config/config.yaml slurm/cluster.yaml
__use_yte__: true
__definitions__:
  - from subprocess import getstatusoutput
executor: slurm
jobs: 26
latency-wait: 60
rerun-incomplete: true
keep-going: true
# Without accounting sacct fails, and the executor would wait for ever for its first job to end.
slurm-status-command: ?"squeue" if getstatusoutput("sacct --starttime=now")[0] else "sacct"
