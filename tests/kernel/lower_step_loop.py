"""Print the step loop of a directed network as assembly. It is never run.

The arguments are the layout, and the triple, name and features of the processor.
"""

import os
import sys

from llvmlite import binding

import motifwalk as mw
from motifwalk.kernel import pipelines
from motifwalk.kernel.ensemble import Ensemble
from motifwalk.kernel.graph import vectors
from motifwalk.sampling.stages import compile_kernel

LAYOUT, TRIPLE, PROCESSOR, FEATURES = sys.argv[1:]
optimise = pipelines._Linked._optimize_final_module


def print_instead(library):
    if "_walk" not in library.name:
        return optimise(library)
    binding.initialize_all_targets()
    binding.initialize_all_asmprinters()
    machine = binding.Target.from_triple(TRIPLE).create_target_machine(cpu=PROCESSOR)
    module = library._final_module
    module.triple, module.data_layout = TRIPLE, str(machine.target_data)
    builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(3))
    builder.getModulePassManager().run(module, builder)
    print(machine.emit_assembly(module), flush=True)
    os._exit(0)


pipelines._Linked._optimize_final_module = print_instead
vectors.target = lambda: (TRIPLE, PROCESSOR, FEATURES)
network = mw.Network.from_edges([(0, 1), (1, 2), (2, 0), (0, 3)], True)
compile_kernel(Ensemble(network, layout=int(LAYOUT)))
