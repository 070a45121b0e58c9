"""Finds the command, runs it, and turns its errors into one sentence and an exit status."""

import argparse
import codecs
import errno
import io
import logging
import os
import pkgutil
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module

from spssx import __version__
from spssx._errors import InputError, log, suggest
from spssx._progress import tell
from spssx.cli import _commands

BAD_INPUT, BAD_USAGE, INTERRUPTED, TERMINATED = 1, 2, 130, 143
_WORDS_TO_READ = frozenset({"text", "word", "saying", "title", "author"})  # arguments that name no file


class _Stderr(logging.Handler):
    """Looks stderr up for each message, because a progress bar stands in for it while shown."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "spssx: warning: " if record.levelno >= logging.WARNING else ""
        tell(prefix + record.getMessage())


class _Terminated(KeyboardInterrupt):
    """SIGTERM unwinds as Ctrl-C does, so that temporary files and child processes go too."""


def main(argv: Sequence[str] | None = None) -> int:
    try:
        with _as_a_command():
            arguments = _parse(list(sys.argv[1:] if argv is None else argv))
            return arguments.run(arguments) or 0
    except BrokenPipeError:
        return 0
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except OSError as error:
        return _fail(_describe(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory; use fewer jobs or less data.", BAD_INPUT)
    except _Terminated:
        return _fail("terminated.", TERMINATED)
    except KeyboardInterrupt:
        return _fail("interrupted.", INTERRUPTED)


@contextmanager
def _as_a_command() -> Iterator[None]:
    with ExitStack() as undo:
        undo.callback(_flush)
        log.addHandler(handler := _Stderr())
        undo.callback(log.removeHandler, handler)
        undo.callback(log.setLevel, log.level)
        log.setLevel(logging.INFO)
        with suppress(ValueError):  # not in the main thread
            undo.callback(signal.signal, signal.SIGTERM, signal.signal(signal.SIGTERM, _terminate))
        if isinstance(sys.stdout, io.TextIOWrapper):  # IPA and users' words, in any locale
            sys.stdout.reconfigure(errors="backslashreplace")
        for stream in sys.stdout, sys.stderr:
            # A locale of ASCII is one that nobody chose, and its terminal shows UTF-8.
            unchosen = "PYTHONIOENCODING" not in os.environ
            if (
                unchosen
                and isinstance(stream, io.TextIOWrapper)
                and codecs.lookup(stream.encoding).name == "ascii"
            ):
                stream.reconfigure(encoding="utf-8", errors="backslashreplace")
        yield


def _terminate(*_: object) -> None:
    raise _Terminated


def _flush() -> None:
    """A failure to write stdout is raised here, and not again as the interpreter exits."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def _describe(error: OSError) -> str:
    reason = error.strerror or str(error)
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        reason += "; make room for the output and the work folder (--work), or put them elsewhere"
    return f"{error.filename}: {reason}." if error.filename else f"{reason}."


def _fail(message: str, status: int) -> int:
    tell(f"spssx: {message}")
    return status


def _parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="spssx", description="Train voices, and speak with them.")
    parser.add_argument("--version", action="version", version=f"spssx {__version__}")
    choices = parser.add_subparsers(metavar="COMMAND", required=True)
    names = [module.name for module in pkgutil.iter_modules(_commands.__path__)]
    if argv and not argv[0].startswith("-"):
        if argv[0] not in names:
            parser.error(f"there is no command '{argv[0]}'; {suggest(argv[0], names)}")
        names = argv[:1]
    for name in names:
        module = import_module(f"{_commands.__name__}.{name}")
        command = choices.add_parser(
            name, help=module.__doc__, description=module.__doc__, allow_abbrev=False
        )
        module.configure(command)
        command.set_defaults(run=module.run, parser=command)
    if not argv:
        parser.exit(BAD_USAGE, parser.format_help())
    if len(names) == 1:
        _reject_mistyped(command, argv[1:])
    arguments = parser.parse_args(argv)
    for name in _WORDS_TO_READ & vars(arguments).keys():
        given = getattr(arguments, name)
        setattr(arguments, name, list(map(_as_typed, given)) if isinstance(given, list) else _as_typed(given))
    return arguments


def _as_typed(argument: object) -> object:
    """Python keeps bytes that the locale cannot decode as surrogates, which only a file's name can use."""
    if not isinstance(argument, str) or not any("\udc80" <= sign <= "\udcff" for sign in argument):
        return argument
    from spssx._text_file import decode_text

    return decode_text(os.fsencode(argument), "The command line")


def _reject_mistyped(command: argparse.ArgumentParser, words: list[str]) -> None:
    known = command._option_string_actions
    for word in words[: words.index("--")] if "--" in words else words:
        flag = word.partition("=")[0]
        if flag.startswith("--") and " " not in flag and flag not in known:
            command.error(f"there is no option {flag}; {suggest(flag, known)}")
