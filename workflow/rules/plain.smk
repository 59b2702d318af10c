# It goes first, and also writes a summary, profile.tsv and report.html that are true as far as they
# go. Those are outputs of the last rules, which replace them. No density depends on this rule, so
# that a folder from before it stays finished.
rule plain_profile:
    input:
        network=FOLDER.network,
    output:
        FOLDER.plain,
    log:
        FOLDER.log("plain_profile"),
    priority: len(MOTIFS)
    retries: config["resubmissions"]
    conda:
        "../../envs/motifwalk.yaml"
    threads: RANKS
    resources:
        **ALL_RANKS,
    params:
        options=options("seed", "null_model", "max_seconds", "checkpoint_seconds", motifs=MOTIFS),
    shell:
        "{resources.motifwalk} stage plain {input.network:q}"
        " --options {params.options:q} > {log:q} 2>&1"
