# The workflow is workflow/Snakefile. The `include:` directive would drop its default target.
workflow.include("workflow/Snakefile", overwrite_default_target=True)
