"""The command in a process of its own, with every Python warning an error."""

import subprocess
import sys


def start(*words, prelude="", **options):
    """`prelude` is Python that runs first."""
    script = f"{prelude}\nimport sys\nfrom spssx.cli._main import main\nsys.exit(main())"
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "stdin": subprocess.DEVNULL}
    return subprocess.Popen(
        [sys.executable, "-W", "error", "-c", script, *map(str, words)], encoding="utf-8", **pipes | options
    )


def finish(process):
    """Its exit status, stdout and stderr."""
    with process:
        try:
            out, err = process.communicate(timeout=300)
        finally:
            process.kill()
    return process.returncode, out, err
