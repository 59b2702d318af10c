from snakemake.utils import min_version

min_version("9.0")


include: "workflow/rules/common.smk"


workdir: config["out"]


include: "workflow/rules/census.smk"
include: "workflow/rules/density.smk"
include: "workflow/rules/sampling.smk"
include: "workflow/rules/correlation.smk"
include: "workflow/rules/report.smk"


rule all:
    default_target: True
    input:
        rules.correlation.output,
        rules.report.output,
    localrule: True


onstart:
    from motifwalk.cli.workflow import check_earlier_runs

    check_earlier_runs(config | {"network": NETWORK, "directed": DIRECTED}, Path())


onsuccess:
    print(Path("summary.txt").read_text())
