rule correlation:
    input:
        network=FOLDER.network,
        plain=FOLDER.plain,
        densities=[FOLDER.density(motif) for motif in MOTIFS],
        samples=[FOLDER.samples(motif) for motif in MOTIFS],
    output:
        FOLDER.correlation_files(DIRECTED),
    log:
        FOLDER.log("correlation"),
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=options(motifs=MOTIFS),
    shell:
        "{resources.motifwalk} stage correlate {input.network:q}"
        " --options {params.options:q} > {log:q} 2>&1"
