# This rule also compiles the kernel, once, for all the rules that follow it.
rule census:
    output:
        network=FOLDER.network,
        table=FOLDER.census,
    log:
        FOLDER.log("census"),
    retries: config["resubmissions"]
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **ONE_RANK,
    params:
        options=options(
            "null_model",
            *READING_OPTIONS,
            network=NETWORK,
            directed=DIRECTED,
            **({"groups": GROUPS} if GROUPS else {}),
        ),
        content=network_digest,
    shell:
        "{resources.motifwalk} stage census {output.network:q}"
        " --options {params.options:q} > {log:q} 2>&1"
