"""Finds the command, runs it, and turns its errors into one sentence and an exit status."""

import argparse
import logging
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module

from spssx import __version__
from spssx._errors import InputError, log, suggest
from spssx.cli import _commands

BAD_INPUT, BAD_USAGE, INTERRUPTED = 1, 2, 130


class _Stderr(logging.Handler):
    """Looks stderr up for each message, because a progress bar stands in for it while shown."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "spssx: warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = _parse(list(sys.argv[1:] if argv is None else argv))
    handler, level = _Stderr(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        return arguments.run(arguments) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except InputError as error:
        return _fail(str(error), BAD_INPUT)
    except OSError as error:
        return _fail(f"{error.filename}: {error.strerror}." if error.filename else str(error), BAD_INPUT)
    except MemoryError:
        return _fail("out of memory; use fewer jobs or less data.", BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted.", INTERRUPTED)
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


def _fail(message: str, status: int) -> int:
    print(f"spssx: {message}", file=sys.stderr)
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
    if len(names) == 1:
        _reject_mistyped(command, argv[1:])
    return parser.parse_args(argv)


def _reject_mistyped(command: argparse.ArgumentParser, words: list[str]) -> None:
    known = command._option_string_actions
    for word in words[: words.index("--")] if "--" in words else words:
        flag = word.partition("=")[0]
        if flag.startswith("--") and " " not in flag and flag not in known:
            command.error(f"there is no option {flag}; {suggest(flag, known)}")
