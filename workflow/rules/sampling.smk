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
    retries: config["resubmissions"]
    threads: RANKS
    resources:
        **ALL_RANKS,
    params:
        options=options("effective_samples", "networks", *LIMITS),
    shell:
        "{LAUNCH} {PYTHON:q} -m motifwalk stage constrain --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"
