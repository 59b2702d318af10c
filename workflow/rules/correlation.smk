MATRICES = ["correlation", "correlation_error", "constrained_profiles", "profile_match"]


rule correlation:
    input:
        network="network.h5",
        densities=expand("density/{motif}.h5", motif=MOTIFS),
        samples=expand("constrained/{motif}.h5", motif=MOTIFS),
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
        "{resources.motifwalk} stage correlate {input.network:q} > {log:q} 2>&1"
