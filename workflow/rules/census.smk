# This rule also compiles the kernel, once, for all the rules that follow it.
rule census:
    input:
        network_file,
    output:
        "network.h5",
        "census.tsv",
    log:
        "logs/census.log",
    conda:
        "../../envs/motifwalk.yaml"
    resources:
        **ONE_RANK,
    params:
        options=options(network=NETWORK, directed=DIRECTED),
    shell:
        "{PYTHON:q} -m motifwalk stage census --options {params.options:q} > {log:q} 2>&1"
