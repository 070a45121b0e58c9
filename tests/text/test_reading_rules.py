"""A voice's own language file."""

import re
from pathlib import Path

import pytest

from spssx import InputError
from spssx._core.text import check_rules
from spssx.voice._text._front_end import FrontEnd

ROOT = Path(__file__).parents[2]
SHIPPED = sorted((ROOT / "src/cpp/engine/text/languages").rglob("*.txt"))
MANUAL = (ROOT / "docs/reading.md").read_text(encoding="utf-8")
EXAMPLE = re.search(r"```text\n(.*?)```", MANUAL, re.DOTALL)[1]


def read(tmp_path, rules, text, language="letters"):
    (tmp_path / "rules.txt").write_bytes(rules if isinstance(rules, bytes) else rules.encode())
    stored = FrontEnd(language, rules=tmp_path / "rules.txt").to_json()
    return " ".join(list(FrontEnd.from_json(stored).show(text))[::2])


@pytest.mark.parametrize(
    "saved",
    [EXAMPLE, "\ufeff" + EXAMPLE.replace("\n", " \r\n").replace(" = ", "\t=\t"), EXAMPLE.encode("utf-16")],
    ids=["plain", "windows", "utf-16"],
)
def test_the_manuals_example_teaches_a_letters_voice_to_count(tmp_path, saved):
    assert read(tmp_path, saved, "S-ro Zam: 1 km, 23 km < 3-a") == (
        "sinjoro Zam: unu kilometro, dudek tri kilometroj malpli ol tria."
    )


def test_a_voices_file_adds_to_the_shipped_one_and_comes_first(tmp_path):
    rules = "exact list unit:\nfur = furlong|furlongs\nkm = klick|klicks"
    assert read(tmp_path, rules, "1 fur, 2 km, 3 kg", "en-us") == "one furlong, two klicks, three kilograms."


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("a = b", "line 1: start with a heading"),
        ("rules:\n\n{colour} = x", "line 3: 'colour' is not defined"),
        ("rules:\n{whole} = {2}", "line 2: '2' is not the number of a {part}"),
        ("rules:\n{whole} = {1 dual}", "line 2: 'dual' is not defined"),
        ("rules:\n(a|b = c", "line 2: a bracket is never closed"),
        ("numbers cardinal:\none = 1", "line 2: write a number"),
        ("list whole:", "line 1: 'whole' is built in"),
    ],
)
def test_a_fault_is_refused_with_its_line(tmp_path, rules, message):
    with pytest.raises(InputError, match=re.escape(f"rules.txt, {message}")):
        read(tmp_path, rules, "a")


def test_an_empty_file_is_named_in_a_warning(tmp_path, caplog):
    assert read(tmp_path, "\r\n", "2 km", "en-us") == "two kilometers."
    assert "rules.txt is empty" in caplog.text


def test_rules_that_lead_back_to_themselves_end(tmp_path):
    rules = "numbers cardinal:\n0 = << <<\nrules a:\n{a}{a} = {1}\n({a}|x) = {1}{1}\nrules:\n{a} y = {1}"
    assert read(tmp_path, rules, "x 12 z").endswith("z.")


def test_the_shipped_files_use_only_names_that_are_defined():
    assert len(SHIPPED) > 40
    for path in SHIPPED:
        code = path.name.partition(".")[0]
        check_rules(path.read_text(encoding="utf-8"), "en" if code == "any" else code, path.name)
