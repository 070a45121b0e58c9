"""The programs of Debian's sptk package, as oracles."""

import shutil
import subprocess

import numpy as np
import pytest


def sptk(command, values, columns=None):
    """Runs `sptk COMMAND` on float32 values."""
    if not shutil.which("sptk"):
        pytest.skip("needs the sptk package")
    words = ["sptk", *command.split()]
    done = subprocess.run(words, input=np.float32(values).tobytes(), capture_output=True, check=True)
    output = np.frombuffer(done.stdout, np.float32)
    return output.reshape(-1, columns) if columns else output
