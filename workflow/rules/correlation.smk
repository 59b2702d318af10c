MATRICES = ["correlation", "correlation_error", "constrained_profiles", "profile_match"]


rule correlation:
    input:
        "network.h5",
        expand("density/{motif}.h5", motif=MOTIFS),
        expand("constrained/{motif}.h5", motif=MOTIFS),
    output:
        "profile.h5",
        "profile.tsv",
        "summary.txt",
        expand("{table}.tsv", table=MATRICES if DIRECTED else []),
    log:
        "logs/correlation.log",
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    shell:
        "{resources.motifwalk} stage correlate {input[0]:q} > {log:q} 2>&1"
