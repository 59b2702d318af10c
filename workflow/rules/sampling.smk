rule constrained_sampling:
    input:
        network=FOLDER.network,
        walk=rules.replica_exchange.output,
    output:
        FOLDER.samples("{motif}"),
        table_beside(FOLDER.samples("{motif}")),
    log:
        FOLDER.log("constrained_sampling", "{motif}"),
    priority: PRIORITY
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
