"""Offer your voices to Speech Dispatcher, and so to Orca and Firefox, or take them back."""

from argparse import ArgumentParser, Namespace

_RESTART = "It takes effect when you next log in, or after `pkill -u $USER speech-dispatch`."


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("action", choices=("register", "unregister"), help="for this user only")
    add("--default", action="store_true", help="also use it wherever a program asks for no other module")


def run(arguments: Namespace) -> None:
    from spssx.cli import _speech_dispatcher

    if arguments.action == "register":
        print(f"Registered {_speech_dispatcher.register(arguments.default)}.\n{_RESTART}")
        print(f"Then try: spd-say {'' if arguments.default else '-o spssx '}Hello")
    elif arguments.default:
        arguments.parser.error("--default goes with register")
    else:
        print(f"Unregistered.\n{_RESTART}" if _speech_dispatcher.unregister() else "It was not registered.")
