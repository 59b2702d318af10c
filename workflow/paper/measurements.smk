# Exit status 3 is a run that has not converged. Its figures are drawn, and say so.
rule whole_run:
    input:
        "networks/{name}.txt",
    output:
        OutputFolder(Path("{name}")).profile,
    log:
        "logs/run-{name}.log",
    conda:
        "../../envs/motifwalk.yaml"
    threads: workflow.cores
    resources:
        **LOCAL,
    params:
        seed=config["seed"],
        tolerance=config["tolerance"],
    shell:
        "{resources.motifwalk} run {input:q} --cores {threads} --seed {params.seed}"
        " --tolerance {params.tolerance} --out {wildcards.name:q} > {log:q} 2>&1 || test $? = 3"


rule regular_density:
    input:
        rules.regular_network.output,
    output:
        OutputFolder(Path("regular/{degree}-{nodes}")).density(),
    log:
        "logs/density-{degree}-{nodes}.log",
    conda:
        "../../envs/motifwalk.yaml"
    threads: lambda wildcards: MOST_RANKS if int(wildcards.nodes) > 256 else 1
    resources:
        **LOCAL,
    params:
        top=lambda wildcards: most_triangles(**size_of(wildcards)),
        seed=config["seed"],
        tolerance=config["tolerance"],
    shell:
        "{resources.motifwalk} density {input:q} --motif triangle --span 0:{params.top}"
        " --ranks {threads} --seed {params.seed} --tolerance {params.tolerance}"
        " --out regular/{wildcards.degree}-{wildcards.nodes} > {log:q} 2>&1 || test $? = 3"


rule regular_sweep:
    input:
        f"networks/regular-{LARGE_SIZE}.txt",
        results_of("regular"),
    output:
        "sweeps/regular.h5",
        "sweeps/regular.tsv",
    log:
        "logs/sweep-regular.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=regular_sweep_options,
    shell:
        "{resources.motifwalk} paper-stage sweep --options {params.options:q} > {log:q} 2>&1"


rule email_sweep:
    input:
        "networks/email.txt",
    output:
        "sweeps/email.h5",
        "sweeps/email.tsv",
    log:
        "logs/sweep-email.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=lambda _, input, output: encoded(output, network=input[0], **config["email_sweep"]),
    shell:
        "{resources.motifwalk} paper-stage sweep --options {params.options:q} > {log:q} 2>&1"


rule round_trips:
    input:
        rules.regular_density.output,
    output:
        "trips/{degree}-{nodes}-{swaps}.h5",
    log:
        "logs/trips-{degree}-{nodes}-{swaps}.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=trip_options,
    shell:
        "{resources.motifwalk} paper-stage trips --options {params.options:q} > {log:q} 2>&1"


rule learning:
    output:
        "learning/{schedule}.h5",
    log:
        "logs/learning-{schedule}.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=lambda wildcards, output: encoded(
            output, schedule=wildcards.schedule, degree=SCALING["degree"], **config["learning"]
        ),
    shell:
        "{resources.motifwalk} paper-stage learning --options {params.options:q} > {log:q} 2>&1"
