rule report:
    input:
        network=FOLDER.network,
        plain=FOLDER.plain,
        densities=rules.correlation.input.densities,
        samples=rules.correlation.input.samples,
    output:
        FOLDER.report_files(DIRECTED),
    log:
        FOLDER.log("report"),
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=options(motifs=MOTIFS),
    shell:
        "{resources.motifwalk} stage report {input.network:q}"
        " --options {params.options:q} > {log:q} 2>&1"
