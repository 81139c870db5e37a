"""Sets up the rivals: a virtual environment for those from pip, and apt for the rest."""

import importlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from benchmark.rivals.roster import Rival


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str) -> bool:
    say(" ".join(command))
    return subprocess.run(command, stdout=sys.stderr, check=False).returncode == 0


def enter(environment: Path, create: bool) -> None:
    """Starts this command again inside the virtual environment, unless it is there already."""
    if Path(sys.prefix).resolve() == environment.resolve():
        return
    if not (environment / "bin/pip").exists():
        if not create:
            return
        if not succeeds(sys.executable, "-m", "venv", str(environment)):
            raise ValueError("cannot make a virtual environment; on Debian, install python3-venv")
    python = str(environment.absolute() / "bin/python")
    os.execv(python, [python, "-m", "benchmark", *sys.argv[1:]])


def install(rival: Rival) -> None:
    if rival.pip:
        succeeds(sys.executable, "-m", "pip", "install", "--quiet", *rival.pip)
        importlib.invalidate_caches()
    elif rival.apt and shutil.which("apt-get") and (os.geteuid() == 0 or shutil.which("sudo")):
        apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "--non-interactive", "apt-get"]
        if succeeds(*apt, "update", "-qq"):
            succeeds(*apt, "install", "-y", "--no-install-recommends", rival.apt)


def provide(name: str, rival: Rival, may_install: bool) -> bool:
    """Whether the rival can run, after installing it if need be."""
    if may_install and not rival.present():
        install(rival)
    if rival.present():
        return True
    if rival.pip or rival.apt:
        need = f"`pip install {' '.join(rival.pip)}`" if rival.pip else f"`apt install {rival.apt}`"
    else:
        need = f"{rival.program} on PATH"
    say(f"{name} is left out: it needs {need}")
    return False
