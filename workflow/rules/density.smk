rule windows:
    input:
        network=FOLDER.network,
    output:
        FOLDER.windows("{motif}"),
    log:
        FOLDER.log("windows", "{motif}"),
    priority: PRIORITY
    retries: config["resubmissions"]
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
        network=FOLDER.network,
        pilot=rules.windows.output,
    output:
        FOLDER.exchange("{motif}"),
    log:
        FOLDER.log("replica_exchange", "{motif}"),
    priority: PRIORITY
    retries: config["resubmissions"]
    conda:
        "../../envs/motifwalk.yaml"
    threads: RANKS
    resources:
        **ALL_RANKS,
    params:
        options=options("tolerance", "relative_tolerance", *LIMITS),
    shell:
        "{resources.motifwalk} stage exchange {input.network:q} --motif {wildcards.motif:q}"
        " --options {params.options:q} > {log:q} 2>&1"


rule stitch:
    input:
        network=FOLDER.network,
        walk=rules.replica_exchange.output,
    output:
        FOLDER.density("{motif}"),
        table_beside(FOLDER.density("{motif}")),
    log:
        FOLDER.log("stitch", "{motif}"),
    priority: PRIORITY
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    shell:
        "{resources.motifwalk} stage stitch {input.network:q} --motif {wildcards.motif:q}"
        " > {log:q} 2>&1"
