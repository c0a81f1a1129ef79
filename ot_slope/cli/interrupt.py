"""Ctrl-C for the command.

OpenTURNS replaces the SIGINT handler during each of its calls, and its own handler often aborts
the process. So the signal is never delivered: a thread waits for it and raises an ordinary
KeyboardInterrupt in the main thread.
"""

import _thread
import os
import signal
import threading
import time

EXIT_STATUS = 130
_GRACE_SECONDS = 2.0


def guard_against_interrupts() -> None:
    """Call before NumPy or OpenTURNS load: a thread that they start inherits the blocked signal."""
    if hasattr(signal, "pthread_sigmask") and signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        threading.Thread(target=_relay, daemon=True).start()


def _relay() -> None:
    signal.sigwait({signal.SIGINT})
    _thread.interrupt_main()
    # Compiled code can swallow the exception, or not return to see it.
    time.sleep(_GRACE_SECONDS)
    os._exit(EXIT_STATUS)
