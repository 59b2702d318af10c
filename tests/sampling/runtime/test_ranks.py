"""Messages between real ranks, and how the ranks end."""

import shutil

import psutil
import pytest
from commands import execute, launched

pytestmark = pytest.mark.mpi

MESSAGES = """
import sys
import zlib
import numpy as np
from motifwalk.sampling.runtime import ranks

way, size = sys.argv[1], int(sys.argv[2])
if sys.argv[3:]:
    ranks.LARGEST_MESSAGE = int(sys.argv[3])
world = ranks.join_world()

def parcel(rank):
    return np.resize(np.arange(rank, rank + 251, dtype=np.uint8), size)

if way == "trade":
    delivery = world.trade(world.rank, 1 - world.rank, parcel(world.rank))
    ranks.wait_until(delivery.has_arrived)
    world.finish_sending()
    got, sender = delivery.content, 1 - world.rank
elif way == "gather":
    parts = world.gather({world.rank: parcel(1) if world.rank else None})
    got, sender = parts[1] if world.rank == 0 else None, 1
elif way == "scatter":
    got, sender = world.scatter([None, parcel(0)] if world.rank == 0 else None)[world.rank], 0
else:
    got, sender = world.broadcast(parcel(0) if world.rank == 0 else None), 0
if got is not None:
    assert got.flags.writeable
    assert (len(got), zlib.crc32(got)) == (size, zlib.crc32(parcel(sender)))
    print("whole", flush=True)
"""

ENDING_ALONE = """
import sys
import numpy as np
from motifwalk.sampling.runtime.ranks import join_world, wait_until

world = join_world()
if world.rank == int(sys.argv[1]):
    sys.exit(0)
if sys.argv[2] == "trade":
    wait_until(world.trade(world.rank, 1 - world.rank, np.zeros(8, np.uint8)).has_arrived)
else:
    world.broadcast(world.gather({world.rank: 1}))
"""


@pytest.mark.long
@pytest.mark.parametrize("way", ["trade", "gather", "scatter", "broadcast"])
def test_a_message_may_exceed_two_gibibytes(way, monkeypatch):
    """Only a library without the large counts of MPI 4 can fail, such as Debian's Open MPI 4."""
    if psutil.virtual_memory().available < 16 * 2**30:
        pytest.skip("needs 16 GiB of free memory")
    if shutil.which("mpiexec.openmpi"):
        monkeypatch.setenv("MPI4PY_LIBMPI", "libmpi.so.40")
        monkeypatch.setenv("MOTIFWALK_LAUNCHER", "mpiexec.openmpi --allow-run-as-root")
    done = execute(launched(2, "-c", MESSAGES, way, 2**31 + 1000))
    assert done.stdout.count("whole") == (1 if way in ("gather", "scatter") else 2)


def test_a_parcel_in_several_pieces_arrives_whole():
    assert execute(launched(2, "-c", MESSAGES, "trade", 100_003, 10_000)).stdout.count("whole") == 2


@pytest.mark.parametrize(("rank", "way"), [(0, "trade"), (1, "gather")])
def test_a_rank_that_ends_while_another_needs_it_ends_them_all(rank, way):
    done = execute(["timeout", "120", *launched(2, "-c", ENDING_ALONE, rank, way)], status=1)
    assert f"(rank {rank}): error: ended before the others" in done.stderr
