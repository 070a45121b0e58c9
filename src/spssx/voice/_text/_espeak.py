"""Points the engine at espeak-ng. It is GPL, so it is loaded only when text is phonemised."""

import os
import sys
from functools import cache

from spssx._core import text as engine

_LONGEST_DATA_PATH = 140  # bytes; espeak-ng silently cuts a longer one


@cache
def use_wheel_espeak() -> None:
    """Chooses espeakng-loader's copy, if it is installed and the environment names no other."""
    if os.environ.get("SPSSX_ESPEAK_LIBRARY"):
        return
    try:
        import espeakng_loader

        library = espeakng_loader.get_library_path()
        data = os.environ.get("SPSSX_ESPEAK_DATA") or espeakng_loader.get_data_path()
    except (ImportError, RuntimeError):
        return
    if len(os.fsencode(data)) > _LONGEST_DATA_PATH and sys.platform != "linux":  # there the engine copes
        data = _short_path(data)
    engine.use_espeak(os.fsencode(library), os.fsencode(data))


def languages() -> dict[str, str]:
    """Each of espeak-ng's codes, in order, and its language's name."""
    use_wheel_espeak()
    return engine.espeak_languages()


def _short_path(data: str) -> str:
    import atexit
    import shutil
    import tempfile

    folder, owner = tempfile.mkdtemp(prefix="spssx-"), os.getpid()

    @atexit.register
    def remove() -> None:
        if os.getpid() == owner:  # not a forked child
            shutil.rmtree(folder, ignore_errors=True)

    link = os.path.join(folder, "espeak-ng-data")
    try:
        os.symlink(data, link)
    except OSError:  # Windows lets few users make links
        shutil.copytree(data, link)
    return link
