"""The process that trains: `FOLDER LANGUAGE OUTPUT [RECIPE]`. It reports in lines of JSON on stdout."""

import json
import logging
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import spssx
from spssx._errors import InputError, log
from spssx._progress import reporting_progress

WORK = ".work"  # so that training again analyses only the new takes


class _Warnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        _report(warning=record.getMessage())


def _report(**news: object) -> None:
    with suppress(OSError):  # the server has gone
        os.write(1, json.dumps(news).encode() + b"\n")


def _wait_for_stdin_to_close() -> None:
    if sys.platform != "win32":
        os.read(0, 1)
        return
    # A blocked read holds the pipe, and a library that looks at stdin as it loads, as NumPy's do, then hangs.
    import _winapi
    import msvcrt

    with suppress(OSError):
        while True:
            _winapi.PeekNamedPipe(msvcrt.get_osfhandle(0))
            time.sleep(0.1)


def _stop_with_server() -> None:
    """Its end of stdin closes however it ends. Unwinding as Ctrl-C does takes the workers along."""
    _wait_for_stdin_to_close()
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGTERM)  # os.kill would end the process without unwinding
    else:
        os.kill(os.getpid(), signal.SIGTERM)


def _train(folder: str, language: str, output: str, recipe: str | None = None) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    threading.Thread(target=_stop_with_server, daemon=True).start()
    log.addHandler(_Warnings(logging.WARNING))
    try:
        with reporting_progress(lambda step, done, total: _report(step=step, done=done, total=total)):
            spssx.train(folder, language=language, model=recipe, work=Path(folder, WORK)).save(output)
    except (InputError, OSError, MemoryError) as error:
        _report(error=str(error) or "There is too little memory.")
        sys.exit(1)


if __name__ == "__main__":
    try:
        _train(*sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(1)
