FIGURES = ["densities", "canonical", "windows", "observables"]
FIGURES += ["profile", "correlation", "constrained_profiles", "grid"] if DIRECTED else []
ANALYSES = ["canonical_fit", "canonical_curves", "transitions"]
ANALYSES += ["observables_by_ensemble", "observables_by_count"]


rule report:
    input:
        network="network.h5",
        densities=rules.correlation.input.densities,
        samples=rules.correlation.input.samples,
    output:
        "report.html",
        expand("figures/{figure}.{kind}", figure=FIGURES, kind=["pdf", "png"]),
        expand("{table}.tsv", table=ANALYSES),
    log:
        "logs/report.log",
    localrule: True
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    shell:
        "{resources.motifwalk} stage report {input.network:q} > {log:q} 2>&1"
