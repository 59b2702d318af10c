"""A process that has loaded the kernel once, and forks a copy of itself for each stage.

On a small network, starting Python and numba takes longer than most stages do. The rules stay
shell commands: see `stage_client`.
"""

import gc
import json
import os
import select
import shlex
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NoReturn

from motifwalk.support.forks import CAN_FORK

LONGEST_ADDRESS = 100  # bytes, of a socket
STAGE_COMMAND = "MOTIFWALK_STAGE_COMMAND"
Command = Callable[[list[str]], int]


def _end_with(client: socket.socket) -> None:
    """Whoever kills a rule's command means the stage."""
    with suppress(OSError):
        client.recv(1)
    os._exit(1)


def _answer(client: socket.socket, command: Command) -> NoReturn:
    try:
        for number in (signal.SIGCHLD, signal.SIGTERM):
            signal.signal(number, signal.SIG_DFL)
        for stream, descriptor in enumerate(socket.recv_fds(client, 1, 3)[1]):
            os.dup2(descriptor, stream)
        words, folder, environment = json.loads(client.makefile().readline())
        os.chdir(folder)
        os.environ.clear()
        os.environ.update(environment)
        client.sendall(b"%d\n" % os.getpid())
        threading.Thread(target=_end_with, args=[client], daemon=True).start()
        status = command(words)
        sys.stdout.flush()
        sys.stderr.flush()
        client.sendall(b"%d\n" % status)
    finally:
        os._exit(0)


def _serve(
    listener: socket.socket, parent: int, load: Callable[[], None], command: Command
) -> NoReturn:
    try:
        for number in (signal.SIGINT, signal.SIGUSR1):  # the stages must save before they stop
            signal.signal(number, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in range(3):
            os.dup2(nowhere, stream)
        load()
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # which leaves no zombies
        gc.set_threshold(50_000)  # drawing makes many objects, and few of them are garbage
        gc.freeze()  # a collection in a copy would have to copy every page
        while parent not in select.select([listener.fileno(), parent], [], [])[0]:
            with listener.accept()[0] as client:
                if os.fork() == 0:
                    listener.close()
                    _answer(client, command)
    finally:
        os._exit(0)  # the clients then start their own stages, which report what went wrong


@contextmanager
def stage_server(load: Callable[[], None], command: Command) -> Iterator[dict[str, str]]:
    """Gives the environment in which the workflow uses it, which is empty if it cannot run."""
    # Only this user can enter the folder, and so reach the socket.
    with tempfile.TemporaryDirectory(prefix="motifwalk-") as folder:
        address = os.path.join(folder, "stages")
        if not CAN_FORK or len(os.fsencode(address)) > LONGEST_ADDRESS:
            yield {}
            return
        sys.stdout.flush()
        sys.stderr.flush()
        with socket.socket(socket.AF_UNIX) as listener:
            listener.bind(address)
            listener.listen()
            hears, is_alive = os.pipe()
            if (server := os.fork()) == 0:
                os.close(is_alive)
                _serve(listener, hears, load, command)
        os.close(hears)
        client = Path(__file__).with_name("stage_client.py")
        try:
            yield {STAGE_COMMAND: shlex.join([sys.executable, "-I", "-S", str(client), address])}
        finally:
            os.close(is_alive)
            os.kill(server, signal.SIGKILL)
            os.waitpid(server, 0)
