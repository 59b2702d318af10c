"""File systems without locks. A preloaded library makes every flock of a process fail."""

import errno
import fcntl
import os
import shutil
import sys
import time

import pytest
from commands import execute, motifwalk, wait_for, write_network
from truth import small

from motifwalk.errors import InputError, InputNotice
from motifwalk.support import files

CRAY_DVS = 524


def without_locks(folder, number):
    if not shutil.which("cc") or sys.platform != "linux":
        pytest.skip("needs Linux and a C compiler")
    source = f"#include <errno.h>\nint flock(int file, int how) {{ errno = {number}; return -1; }}"
    execute(["cc", "-shared", "-fPIC", "-xc", "-o", folder / "flock.so", "-"], input=source)
    return {"LD_PRELOAD": str(folder / "flock.so")}


def failing(number):
    def flock(*_):
        raise OSError(number, os.strerror(number))

    return flock


@pytest.mark.parametrize("command", ["density", pytest.param("run", marks=pytest.mark.slow)])
def test_a_command_runs_without_locks_and_says_so(command, tmp_path):
    path = write_network(tmp_path / "net.txt", small("undirected"))
    words = [command, path, "--undirected", "--ranks", 1, "--seed", 1, "--out", tmp_path / "out"]
    words += ["--motif", "triangle"] * (command == "density")
    done = motifwalk(*words, env=without_locks(tmp_path, CRAY_DVS))
    assert "note: this file system has no locks" in done.stderr


@pytest.mark.parametrize(
    "number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.EINVAL, errno.EACCES, CRAY_DVS]
)
def test_without_locks_a_living_holder_is_still_seen(number, tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(number))
    lock = tmp_path / "a.lock"
    with pytest.warns(InputNotice, match="no locks"), files.locked(lock, tmp_path):
        assert files.is_locked(lock)
    assert not files.is_locked(lock)
    assert list(tmp_path.iterdir()) == [lock]


@pytest.mark.filterwarnings("ignore:this file system has no locks")
def test_without_locks_only_a_holder_that_has_died_goes_stale(tmp_path, monkeypatch):
    monkeypatch.setattr(fcntl, "flock", failing(CRAY_DVS))
    monkeypatch.setattr(files, "SECONDS_PER_RENEWAL", 0.01)
    lock, long_ago = tmp_path / "a.lock", time.time() - files.SECONDS_UNTIL_STALE - 1
    lock.touch()
    os.utime(lock, (long_ago, long_ago))
    assert not files.is_locked(lock)
    with files.locked(lock, tmp_path):
        os.utime(lock, (long_ago, long_ago))
        wait_for(lambda: files.is_locked(lock))


def test_a_held_lock_is_respected_whatever_errno_says_so(tmp_path, monkeypatch):
    real = fcntl.flock

    def flock(*arguments):
        try:
            real(*arguments)
        except BlockingIOError:  # POSIX lets a lock of fcntl's answer so
            raise OSError(errno.EACCES, "Permission denied") from None

    monkeypatch.setattr(fcntl, "flock", flock)
    monkeypatch.setattr(time, "sleep", lambda _: None)
    lock = tmp_path / "a.lock"
    with files.locked(lock, tmp_path):
        assert files.is_locked(lock)
        with pytest.raises(InputError, match="another run"), files.locked(lock, tmp_path):
            pass
