rule constrained_sampling:
    input:
        network="network.h5",
        walk=rules.replica_exchange.output,
    output:
        "constrained/{motif}.h5",
        "constrained/{motif}.tsv",
    log:
        "logs/{motif}/constrained_sampling.log",
    retries: config["resubmissions"]
    conda:
        "../../envs/motifwalk.yaml"
    threads: RANKS
    resources:
        **ALL_RANKS,
    params:
        options=options("effective_samples", "networks", "sample_format", *LIMITS),
    shell:
        "{resources.motifwalk} stage constrain {input.network:q} --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"
