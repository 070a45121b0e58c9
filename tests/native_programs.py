"""The native programs of the installation under test."""

import shutil
import sysconfig
from pathlib import Path

from spssx import _core

_INSIDE = Path(_core.__file__).with_name("bin")

SAY = shutil.which("spssx-say", path=_INSIDE) or shutil.which("spssx-say", path=sysconfig.get_path("scripts"))
MODULE = _INSIDE / "sd_spssx"
