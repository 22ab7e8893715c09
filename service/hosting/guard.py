"""Run a command for as long as standard input stays open.

The supervisor holds the other end of that pipe, and the kernel closes it however the supervisor ends,
so even kill -9 leaves no child behind. This runs as a bare script: it imports nothing of the project.
"""

import os
import signal
import subprocess
import sys
import threading

GRACE_SECONDS = 5


def stop_at_end_of_input(child: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    child.terminate()
    try:
        child.wait(GRACE_SECONDS)
    except subprocess.TimeoutExpired:
        child.kill()


def main(command: list[str]) -> int:
    # Inherited descriptors stay open in the child: one of them is the lock on the data folder.
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    threading.Thread(target=stop_at_end_of_input, args=(child,), daemon=True).start()
    code = child.wait()
    return code if code >= 0 else 128 - code


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
