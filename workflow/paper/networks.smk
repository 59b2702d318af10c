# From a local file, or else from a finished run, or else from KONECT.
rule network:
    output:
        "networks/{name}.txt",
    log:
        "logs/network-{name}.log",
    # A network that cannot be had should stop the workflow before the long rules start.
    priority: 1
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=network_options,
    shell:
        "{resources.motifwalk} paper-stage network --options {params.options:q} > {log:q} 2>&1"


rule regular_network:
    output:
        "networks/regular-{degree}-{nodes}.txt",
    log:
        "logs/network-{degree}-{nodes}.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **LOCAL,
    params:
        options=lambda wildcards, output: encoded(output, **size_of(wildcards)),
    shell:
        "{resources.motifwalk} paper-stage regular --options {params.options:q} > {log:q} 2>&1"
