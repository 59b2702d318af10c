"""The vector instructions give what NumPy gives, on this processor and on the plainest one."""

import platform
import re
from pathlib import Path

import numba
import numpy as np
import pytest
from commands import execute, launched

from motifwalk.kernel.graph import vectors

NODES = 2 * vectors.BLOCK_NODES


@numba.njit
def undirected_sums(bits, words):
    u, v, x, y = 0, words, 2 * words, 3 * words
    return vectors.overlap(bits, (u, v), words), vectors.swap_overlap(bits, (u, v, x, y), words)


@numba.njit
def directed_sums(bits, words, nodes, gains):
    u, v, x, y = 0, words, 2 * words, 3 * words
    return (
        *vectors.directed_overlap(bits, (u, v), words, nodes, gains, 16),
        vectors.directed_swap_overlap(bits, (u, v, x, y), words, nodes, gains, (0, 16, 32, 48)),
        vectors.mutual_codes(bits, (y,), words),
    )


def packed(bits):
    return np.packbits(bits.astype(bool).ravel(), bitorder="little").view(np.int64)


@pytest.mark.parametrize("filling", [0.02, 0.5, 1.0])
def test_sums_over_undirected_rows(filling):
    u, v, x, y = rows = (np.random.default_rng(1).random((4, NODES)) < filling).astype(int)
    assert undirected_sums(packed(rows), NODES // 64) == (u @ v, u @ v + y @ x - u @ x - y @ v)


@pytest.mark.parametrize("extreme", [0, -vectors.LARGEST_GAIN, vectors.LARGEST_GAIN])
@pytest.mark.parametrize(
    ("filling", "nodes"),
    [(0.02, NODES), (0.5, NODES), *((1.0, nodes) for nodes in (128, 129, 384, 385, NODES))],
)
def test_sums_over_directed_rows(filling, nodes, extreme):
    """Full rows with extreme gains are the most that a byte has to hold."""
    generator, largest = np.random.default_rng(1), vectors.LARGEST_GAIN
    arcs = generator.random((4, NODES, 2)) < filling
    arcs[:, nodes:] = False
    gains = generator.integers(-largest, largest + 1, (4, 4, 4))
    if extreme:
        gains[:2], gains[2:] = extreme, -extreme
    gains[:, 0, 0] = 0
    u, v, x, y = arcs @ [1, 2]
    assert directed_sums(packed(arcs), NODES // 32, nodes, gains.astype(np.int8).ravel()) == (
        gains[1, u, v].sum(),
        (u[v > 0] & 1).sum(),
        (v[u > 0] >> 1).sum(),
        (gains[0, u, v] + gains[1, y, x] - gains[2, u, x] - gains[3, y, v]).sum(),
        (y == 3).sum(),
    )


@pytest.mark.parametrize("gain", [-vectors.LARGEST_GAIN, vectors.LARGEST_GAIN])
@pytest.mark.parametrize(("nodes", "shared"), [(2**16, 600), (2**23, vectors.MOST_IN_ROW)])
def test_sums_over_the_long_rows_of_hubs(nodes, shared, gain):
    arcs, gains = np.zeros((4, nodes, 2), dtype=bool), np.full((4, 16), gain, dtype=np.int8)
    arcs[:2, :shared], gains[:, 0] = True, 0
    sums = directed_sums(packed(arcs), nodes // 32, nodes, gains.ravel())
    assert sums == (gain * shared, shared, shared, -gain * shared, 0)


@numba.njit
def masks(values, first, first_wanted):
    return (
        vectors.matches(values, first, values[first_wanted]),
        vectors.matches_among(values, first, first_wanted),
    )


def test_masks_of_matching_neighbours():
    values = np.random.default_rng(1).integers(-1, 30, 200).astype(np.int32)
    places = 1 << np.arange(vectors.MATCH_LANES)
    for first in range(100):
        lanes = values[first : first + vectors.MATCH_LANES]
        wanted = values[150 - first :][: vectors.WANTED_AT_ONCE]
        expected = (lanes == wanted[0]) @ places, np.isin(lanes, wanted) @ places
        assert masks(values, first, 150 - first) == expected


WALK = """
import numpy as np, motifwalk as mw
pairs = {(u, v) for u, v in np.random.default_rng(1).integers(0, 30, (150, 2)).tolist() if u != v}
for drawn in mw.sample(mw.Network.from_edges(sorted(pairs), True), "111D", n=2, seed=1):
    print(drawn.edges)
pairs = sorted({(min(pair), max(pair)) for pair in pairs})
print(mw.sample(mw.Network.from_edges(pairs, False), "triangle", n=1, seed=1)[0].edges)
"""
on_x86 = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs an x86 processor")


@pytest.mark.parametrize(
    ("name", "feature"),
    [
        ("core2", "+ssse3"),
        ("haswell", "+avx2"),
        *((name, "+avx512vl,+avx512vbmi") for name in ("cannonlake", "znver3")),
    ],
)
def test_the_same_on_another_processor(name, feature):
    if not set(feature.split(",")) <= set(vectors.target()[2].split(",")):
        pytest.skip(f"needs a processor with {feature}")
    command = launched(1, "-m", "pytest", "-q", __file__, "-k", "sums or masks")
    other = {"NUMBA_CPU_NAME": name, "NUMBA_CPU_FEATURES": feature}
    assert "29 passed" in execute(command, env=other).stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "env"),
    [
        ("", {"NUMBA_CPU_NAME": "generic"}),
        ("import numba; numba.version_info = numba.version_info._replace(short=(99, 0))", {}),
    ],
    ids=["no byte shuffles", "a newer numba"],
)
def test_a_seed_draws_the_same_networks_with(before, env, tmp_path):
    other = execute(launched(1, "-c", before + WALK), env=env | {"NUMBA_CACHE_DIR": str(tmp_path)})
    assert other.stdout == execute(launched(1, "-c", WALK)).stdout != ""


def step_loop(tmp_path, *words):
    command = launched(1, Path(__file__).with_name("lower_step_loop.py"), *words)
    return execute(command, env={"NUMBA_CACHE_DIR": str(tmp_path)}).stdout


@pytest.mark.slow
@pytest.mark.parametrize("layout", [0, 1])
def test_the_step_loop_lowers_for_aarch64(layout, tmp_path):
    assembly = step_loop(tmp_path, layout, "aarch64-unknown-linux-gnu", "neoverse-n1", "")
    assert re.search(r"\btbl\s+v\d+\.16b", assembly)
    assert re.search(r"\bumulh\b", assembly)  # the draws, so it is the whole loop


@on_x86
@pytest.mark.slow
@pytest.mark.parametrize("layout", [0, 1])
def test_the_step_loop_has_no_vector_of_512_bits(layout, tmp_path):
    assembly = step_loop(tmp_path, layout, "x86_64-unknown-linux-gnu", "skylake-avx512", "+avx2")
    assert re.search(r"vpcmpeqd.*%ymm.*%k", assembly)  # so AVX-512 is in use
    assert "%zmm" not in assembly
