"""Runs a command with its output in a file, and prints its time and peak memory.

A process inherits the peak memory of the one that starts it, so this is a tiny process of its own.
"""

import os
import sys
import time


def main(output: str, *command: str) -> int:
    started = time.perf_counter()
    to_file = [(os.POSIX_SPAWN_OPEN, 1, output, os.O_WRONLY, 0)]
    _, status, usage = os.wait4(os.posix_spawn(command[0], command, os.environ, file_actions=to_file), 0)
    print(time.perf_counter() - started, usage.ru_maxrss)
    return os.waitstatus_to_exitcode(status)


sys.exit(main(*sys.argv[1:]))
