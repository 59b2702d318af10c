rule constrained_sampling:
    input:
        "network.h5",
        rules.replica_exchange.output,
    output:
        "constrained/{motif}.h5",
        "constrained/{motif}.tsv",
    log:
        "logs/{motif}/constrained_sampling.log",
    conda:
        "../../envs/motifwalk.yaml"
    threads: RANKS
    resources:
        mpi=launcher,
        tasks=RANKS,
    params:
        options=options("effective_samples", "networks", "max_steps", "max_seconds"),
        launch=launch_prefix,
    shell:
        "{params.launch} {PYTHON:q} -m motifwalk stage constrain --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"
