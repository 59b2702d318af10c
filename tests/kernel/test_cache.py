"""The compiled kernel's cache on disk."""

import pytest
from commands import execute, launched

HITS = """
from motifwalk.kernel.random import draw_fraction, new_stream
print(draw_fraction(new_stream(1)), draw_fraction.stats.cache_hits.total())
"""


@pytest.mark.parametrize(("suffix", "kept"), [("nbi", 0.5), ("nbc", 0.5), ("nbi", 0)])
def test_a_truncated_cache_is_rebuilt(suffix, kept, tmp_path):
    def draw():
        return execute(
            launched(1, "-c", HITS), env={"NUMBA_CACHE_DIR": str(tmp_path)}
        ).stdout.split()

    value, _ = draw()
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    assert [draw(), draw()] == [[value, "0"], [value, "1"]]
