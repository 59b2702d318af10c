"""The names under which values are stored, which are the file format.

Each class has the list of its stored names. `stored=field` is for a field with another name in the
code, so renaming a field changes only what follows the sign. Classes are listed by name, because
importing them all would load numba into commands that only read results.
"""

from dataclasses import fields

from motifwalk.storage.layouts.inputs import INPUTS
from motifwalk.storage.layouts.null import NULL
from motifwalk.storage.layouts.results import RESULTS
from motifwalk.storage.layouts.runs import RUNS
from motifwalk.storage.layouts.sweeps import SWEEPS

LAYOUTS = INPUTS | NULL | RESULTS | RUNS | SWEEPS


def layout_of(kind: type) -> dict[str, str]:
    """The field for each stored name."""
    name = next(base.__name__ for base in kind.__mro__ if base.__name__ in LAYOUTS)
    layout = {entry.partition("=")[0]: entry.rpartition("=")[2] for entry in LAYOUTS[name].split()}
    if unmatched := set(layout.values()) ^ {field.name for field in fields(kind)}:
        raise TypeError(f"the layout of {name} does not match its fields: {sorted(unmatched)}")
    return layout
