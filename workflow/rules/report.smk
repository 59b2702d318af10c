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
    threads: 8
    resources:
        **LOCAL,
    params:
        options=options(motifs=MOTIFS),
    shell:
        "{resources.motifwalk} stage report {input.network:q} --cores {threads}"
        " --options {params.options:q} > {log:q} 2>&1"
