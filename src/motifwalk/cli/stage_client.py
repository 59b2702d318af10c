"""What a rule calls in place of `python -m motifwalk`, to have `stage_server` run its stage.

It is run as a script, with the server's socket before the command's words, and it imports
nothing that takes time.
"""

import json
import os
import signal
import socket
import sys


def call(address: str, words: list[str]) -> int:
    with socket.socket(socket.AF_UNIX) as server:
        try:
            server.connect(address)
            socket.send_fds(server, [b"."], [0, 1, 2])
            server.sendall(json.dumps([words, os.getcwd(), dict(os.environ)]).encode() + b"\n")
            answers = server.makefile()
            process = int(answers.readline())
        except (OSError, ValueError):  # the server is gone, and has not started the stage
            os.execv(sys.executable, [sys.executable, "-m", "motifwalk", *words])
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGUSR1):
            signal.signal(number, lambda number, _: os.kill(process, number))
        if status := answers.readline():
            return int(status)
    print("motifwalk: error: the stage was killed, perhaps for lack of memory", file=sys.stderr)
    return 1


if __name__ == "__main__":
    sys.exit(call(sys.argv[1], sys.argv[2:]))
