rule windows:
    input:
        network="network.h5",
    output:
        "work/{motif}/windows.h5",
    log:
        "logs/{motif}/windows.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **ONE_RANK,
    params:
        options=options("seed", "null_model", "windows", "walkers"),
    shell:
        "{resources.motifwalk} stage windows {input.network:q} --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"


rule replica_exchange:
    input:
        network="network.h5",
        survey=rules.windows.output,
    output:
        "work/{motif}/exchange.h5",
    log:
        "logs/{motif}/replica_exchange.log",
    retries: config["resubmissions"]
    conda:
        "../../envs/motifwalk.yaml"
    threads: RANKS
    resources:
        **ALL_RANKS,
    params:
        options=options("tolerance", *LIMITS),
    shell:
        "{resources.motifwalk} stage exchange {input.network:q} --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"


rule stitch:
    input:
        network="network.h5",
        walk=rules.replica_exchange.output,
    output:
        "density/{motif}.h5",
        "density/{motif}.tsv",
    log:
        "logs/{motif}/stitch.log",
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    shell:
        "{resources.motifwalk} stage stitch {input.network:q} --motif {wildcards.motif:q}"
        " > {log:q} 2>&1"
