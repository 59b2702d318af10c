"""The tutorial's commands run, and give what it says."""

import os
import re
import sys
from pathlib import Path

import pytest
from commands import execute, table

TUTORIAL = Path(__file__).parents[2] / "docs" / "tutorial.md"


def test_the_tutorial(tmp_path):
    text, printed = TUTORIAL.read_text(), ""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    runners = {"sh": ["sh", "-ec"], "python": [sys.executable, "-c"]}
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "text":
            assert printed.endswith(block)
        else:
            if language == "python":  # as in a notebook with no MPI
                block = f"import sys; sys.modules['mpi4py'] = None\n{block}"
            environment = {"PATH": path, "MPLBACKEND": "agg"}
            printed = execute([*runners[language], block], cwd=tmp_path, env=environment).stdout
    mean, z = map(float, re.search(r"mean is\s+about (\S+) and z is about (\S+),", text).groups())
    (row,) = table(tmp_path / "results" / "profile.tsv")
    assert float(row["null_mean"]) == pytest.approx(mean, abs=1)
    assert float(row["z"]) == pytest.approx(z, abs=0.2)
    assert (tmp_path / "density.png").read_bytes().startswith(b"\x89PNG")
