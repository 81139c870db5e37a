"""Runs programs and functions in processes of their own, under a deadline."""

import multiprocessing
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Finished:
    code: int
    output: str
    errors: str
    seconds: float
    megabytes: float
    late: bool  # it was still running at the deadline


def measure(command: Sequence[str], deadline: float, script: Path = Path(os.devnull)) -> Finished:
    """Runs a program on the input `script`, and takes its wall time and peak memory."""
    with (
        script.open() as given,
        tempfile.TemporaryFile("w+") as output,
        tempfile.TemporaryFile("w+") as errors,
    ):
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=given, stdout=output, stderr=errors)
        timer = threading.Timer(deadline, process.kill)
        timer.daemon = True
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
        output.seek(0)
        errors.seek(0)
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        return Finished(
            process.returncode, output.read(), errors.read(), seconds, megabytes, seconds > deadline
        )


def isolated(work: Callable[[], T], deadline: float | None = None) -> T:
    """Calls `work` in a child process, raising `ChildProcessError` if it fails.

    A rival can then crash or hang without harm. This process also stays small, which matters
    because a program's peak memory starts from that of its parent.
    """
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe(duplex=False)

    def child() -> None:
        try:
            theirs.send(work())
        except KeyboardInterrupt:
            pass
        except Exception as error:
            theirs.send(ChildProcessError(f"{type(error).__name__}: {error}"))

    process = context.Process(target=child)
    process.start()
    theirs.close()
    try:
        if not ours.poll(deadline):
            raise ChildProcessError("gave no answer in time")
        answer: T | ChildProcessError = ours.recv()
    except EOFError:
        raise ChildProcessError("crashed") from None
    finally:
        process.kill()
        process.join()
        ours.close()
    if isinstance(answer, ChildProcessError):
        raise answer
    return answer
