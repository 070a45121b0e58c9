"""The manual's examples run, its links lead somewhere, and it stays short."""

import doctest
import re
import shlex
import shutil
import sys
import tomllib
import types
from importlib import import_module
from itertools import takewhile
from pathlib import Path

import pytest
from manual import FENCE, PAGES, ROOT, text_of

import spssx
from spssx.fitting._registry import MODELS
from spssx.training._config import resolve_config
from spssx.training._demo_sentences import SENTENCES

PACKAGE = Path(spssx.__file__).parent
WITH_DOCTESTS = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in sorted(PACKAGE.rglob("*.py"))
    if b">>> " in path.read_bytes()
]


@pytest.fixture(scope="module")
def desk(tmp_path_factory):
    """The files that an example may assume."""
    folder, speaker = tmp_path_factory.mktemp("desk"), spssx.Voice.load()
    names = [f"take{number:02}" for number in range(10)]
    for name, text in zip(names, SENTENCES, strict=False):
        speech = speaker.speak(text, pitch_shift=-3)
        speech.save(folder / "recordings" / f"{name}.wav")
        speech.save_labels(folder / "labels" / f"{name}.lab")
        (folder / "recordings" / f"{name}.txt").write_text(text, encoding="utf-8")
    (folder / "train.list").write_text("\n".join(names[:8]))
    (folder / "dev.list").write_text("\n".join(names[8:]))
    (folder / "book.txt").write_text("A short book.\n\nThe end.\n")
    (folder / "mine.toml").write_text('model = "soft-tree"\n')
    spssx.train(folder / "recordings", ids=names[:8], language="en-us", jobs=1).save(folder / "me.spssx")
    speaker.save(folder / "other.spssx")
    return folder


def commands_in(block):
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("spssx "):
            yield list(takewhile(lambda word: word not in ("|", ">", "&&"), shlex.split(line, True)))[1:]


@pytest.mark.parametrize("page", [page for page in PAGES if re.search("```(sh|python|toml)", text_of(page))])
def test_the_examples_run(page, desk, command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(shutil.copytree(desk, tmp_path / "desk"))
    names = {}
    for language, block in FENCE.findall(text_of(page)):
        if "tcp://" in block:  # it needs other machines
            continue
        if language == "toml":
            resolve_config(None, tomllib.loads(block))
        elif language == "sh":
            for words in commands_in(block):
                status, _, err = command(*words)
                assert status == 0, f"spssx {shlex.join(words)}\n{err}"
        elif language == "python":
            exec(compile(block, page, "exec"), names)
            printed = capsys.readouterr().out
            for promised in re.findall(r"^print\(.*\)  # (\[.*\])$", block, re.MULTILINE):
                assert promised in printed


def test_the_example_model_needs_only_its_registry_entry(train_toy, toy_corpus, tmp_path, monkeypatch):
    module = types.ModuleType("spssx.fitting._average")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(MODELS, "average", "_average:Average")
    exec(dict(FENCE.findall(text_of("docs/architecture.md")))["python"], vars(module))
    train_toy(model="average").save(tmp_path / "average.spssx")
    phones = spssx.Voice.load(tmp_path / "average.spssx").speak_labels(toy_corpus / "labels/toy00.lab").phones
    assert len({round(phone.end - phone.start, 6) for phone in phones}) == 1


@pytest.mark.parametrize("module", WITH_DOCTESTS)
def test_the_docstring_examples_hold(module):
    result = doctest.testmod(import_module(module))
    assert result.attempted and not result.failed


def anchors_of(path):
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", path.read_text(encoding="utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES)
def test_the_links_lead_somewhere(page):
    prose = re.sub("`[^`\n]*`", "", FENCE.sub("", text_of(page)))
    broken = []
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#]*)#?([^)]*)\)", prose):
        target = (ROOT / page).parent / file if file else ROOT / page
        if not target.exists() or (anchor and anchor not in anchors_of(target)):
            broken.append(f"{file}#{anchor}")
    assert not broken
