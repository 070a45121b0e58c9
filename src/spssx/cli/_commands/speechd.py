"""Offer your voices to Speech Dispatcher, and so to Orca and Firefox, or take them back."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from spssx._errors import InputError


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=("register", "unregister"), help="for this user only")
    add("--default", action="store_true", help="also use it wherever a program asks for no other module")


def run(arguments: Namespace) -> None:
    """The module registers itself, so that it can without Python."""
    import subprocess

    from spssx import _core

    if arguments.default and arguments.action != "register":
        arguments.parser.error("--default goes with register")
    module = Path(_core.__file__).with_name("bin") / "sd_spssx"
    if not module.is_file():
        raise InputError("this installation has no Speech Dispatcher module; it is built on Linux and macOS.")
    words = [arguments.action, "--default"] if arguments.default else [arguments.action]
    done = subprocess.run([module, *words], capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise InputError(done.stderr.strip() or f"{module} failed; install spssx again.")
    print(done.stdout, end="")
