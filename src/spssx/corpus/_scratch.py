"""A run's own folder inside the work folder, which a later run clears away if this one is killed."""

import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def scratch_folder(work: Path) -> Iterator[Path]:
    """A run shows that it lives by holding a lock, which the system frees however the run ends."""
    parent = work / "scratch"
    parent.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        # Under the gate, no run can see another's folder between its making and its locking.
        with (parent / "gate").open("ab") as gate:
            _lock(gate, wait=True)
            for other in parent.glob("run-*"):
                if _abandoned(other):
                    shutil.rmtree(other, ignore_errors=True)
            folder = Path(tempfile.mkdtemp(prefix="run-", dir=parent))
            folder.chmod(parent.stat().st_mode & 0o777)  # a cluster's workers read the frames here
            stack.callback(shutil.rmtree, folder, ignore_errors=True)
            _lock(stack.enter_context((folder / "lock").open("ab")), wait=False)
        yield folder


def _abandoned(folder: Path) -> bool:
    with suppress(OSError), (folder / "lock").open("ab") as file:
        return _lock(file, wait=False)
    return False


def _lock(file: BinaryIO, wait: bool) -> bool:
    """False if another holds the lock, or the file system has no locks: then nothing is cleared."""
    try:
        if sys.platform == "win32":
            import msvcrt

            file.seek(0)
            msvcrt.locking(file.fileno(), msvcrt.LK_LOCK if wait else msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
    except OSError:
        return False
    return True
