"""All that is public must be kept for ever, so it is exactly what the reference lists."""

import ast
import dataclasses
import inspect
import pkgutil
import re
import subprocess
import sys
from argparse import ArgumentParser
from importlib import import_module
from pathlib import Path

import pytest
from manual import PAGES, text_of

import spssx
from spssx.alignment._baseline import AlignmentOptions
from spssx.alignment._hsmm import HsmmOptions
from spssx.cli import _commands
from spssx.fitting._registry import MODELS, fitter_of, recipe_names
from spssx.training._config import resolve_config

MODULES = ["spssx", "spssx.generation", "spssx.models", "spssx.regions"]
REFERENCE = text_of("docs/reference.md")


def rows_under(heading):
    """The first cell of each row of a section's table, and the rest of the row."""
    section = REFERENCE.split(f"# {heading}\n")[1].split("\n#")[0]
    return dict(re.findall(r"^\| `([^`]*)` \|(.*)", section, re.MULTILINE))


def parameters_of(function):
    words, parameters = [], inspect.signature(function).parameters
    for name, parameter in parameters.items():
        words += ["*", name] if parameter.kind is parameter.KEYWORD_ONLY and "*" not in words else [name]
    return ", ".join(words)


@pytest.mark.parametrize("name", MODULES)
def test_the_public_names_are_those_of_the_reference(name):
    module, rows = import_module(name), rows_under(f"`{name}`")
    assert sorted(call.partition("(")[0] for call in rows) == module.__all__ == dir(module)
    for call, description in rows.items():
        public = getattr(module, call.partition("(")[0])
        assert public.__doc__
        if "(" in call or inspect.isfunction(public):
            assert call == f"{public.__name__}({parameters_of(public)})"
        if inspect.isclass(public) and public is not spssx.InputError:
            members = {*dir(public), *getattr(public, "__dataclass_fields__", ())}
            assert {m for m in members if m[0] != "_"} <= set(re.findall(r"\w+", call + description))


@pytest.mark.parametrize("name", MODULES)
def test_type_checkers_see_the_same_names(name):
    module = import_module(name)
    stub = ast.parse(Path(module.__file__).with_suffix(".pyi").read_text())
    homes = {a.asname: n.module for n in stub.body if isinstance(n, ast.ImportFrom) for a in n.names}
    assert homes == {public: getattr(module, public).__module__ for public in module.__all__}


def test_every_module_is_private():
    package = Path(spssx.__file__).parent
    for parts in (path.relative_to(package).parts for path in package.rglob("*.py")):
        assert any(part.startswith("_") for part in parts), parts


@pytest.mark.parametrize("name", [module.name for module in pkgutil.iter_modules(_commands.__path__)])
def test_every_option_of_a_command_is_documented(name):
    import_module(f"{_commands.__name__}.{name}").configure(parser := ArgumentParser(add_help=False))
    (own,) = (call + rest for call, rest in rows_under("Commands").items() if call.split()[0] == name)
    own += text_of("docs/speaking.md") * (name == "say")
    for call, rest in rows_under("Shared options").items():
        commands = rest.split("|")[0]
        if (f"`{name}`" in commands) != ("all but" in commands):
            assert call.split()[0] in parser._option_string_actions
            own += f" {call}"
    assert set(parser._option_string_actions) - {"-o", "--output", "-f", "--voice"} <= set(
        re.findall(r"-[\w-]+", own)
    )


def test_every_recipe_and_option_of_a_configuration_is_documented():
    assert all(f"`{name}`" in REFERENCE.split("# Recipes\n")[1].split("\n#")[0] for name in recipe_names())
    defaults = {name: float(rest.split("|")[0]) for name, rest in rows_under("`[alignment]`").items()}
    assert defaults | dataclasses.asdict(HsmmOptions()) == dataclasses.asdict(AlignmentOptions())
    tables = resolve_config().tables()
    options = {*tables["analysis"], *tables["synthesis"]}
    options |= {field.name for name in MODELS for field in dataclasses.fields(fitter_of(name).Options)}
    assert options <= set(re.findall(r"`(\w+)", "".join(map(text_of, PAGES))))


def test_importing_spssx_loads_no_library_and_says_nothing():
    script = "import sys, spssx; print('numpy' in sys.modules)"
    done = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("False\n", "")


def test_the_constructor_of_a_voice_points_to_load():
    with pytest.raises(TypeError, match="Voice.load"):
        spssx.Voice("me.spssx")
