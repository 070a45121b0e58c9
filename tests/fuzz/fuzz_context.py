"""Fuzzes the readers of labels, question files and lexicons, and the matcher, with atheris.

Build with `-DSPSSX_SANITIZE=address`, then:

    LD_PRELOAD=$(python -c "import atheris; print(atheris.path())")/asan_with_fuzzer.so \
        ASAN_OPTIONS=detect_leaks=0 PYTHONMALLOC=malloc python tests/fuzz/fuzz_context.py -max_total_time=60

`READERS=label,matcher` narrows it.
"""

import io
import logging
import os
import sys
import tempfile
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["spssx"]):
    from spssx import InputError
    from spssx._core.text import read_lexicon
    from spssx._text_stream import stream_lines
    from spssx.corpus._questions._derive import training_questions
    from spssx.corpus._questions._question_file import read_questions
    from spssx.corpus._textgrid import format_textgrid
    from spssx.voice._factor import Factor
    from spssx.voice._label_file import format_label, read_label, read_master_labels
    from spssx.voice._questions import QuestionSet
    from spssx.voice._text._front_end import FrontEnd
    from spssx.voice._text._lexicon import lexicon_text

CONTEXTS = ["x^x-pau+a=b@x_x/A:0_0", "x^pau-a+b=x@1_2/A:-1_0.5", "pau^a-b+x=x@2_1/A:12_3"]


def label(path):
    read = read_label(path)
    format_label(read)
    if read.times is not None:
        format_textgrid(read)
    asked = training_questions(read.contexts, None).ask(read.contexts)
    assert len(asked.numbers) == len(read)


def questions(path):
    completed = training_questions(CONTEXTS, read_questions(path))
    assert QuestionSet.from_json(completed.to_json()) == completed


def matcher(path):
    lines = path.read_bytes().decode(errors="ignore").split("\n")
    patterns, labels = lines[::2], lines[1::2]
    factors = [Factor("n", pattern.replace("(", "").replace("#", r"([-\d\.]+)", 1)) for pattern in patterns]
    asked = QuestionSet(patterns, zip(patterns), [f for f in factors if "(" in f.pattern]).ask(labels)
    globs = [pattern.replace("[", "[[]").encode() for pattern in patterns]
    assert asked.dense().tolist() == [[fnmatchcase(line.encode(), glob) for glob in globs] for line in labels]
    assert len(asked.numbers) == len(labels)


def lexicon(path):
    front_end = FrontEnd("en-us", lexicon=path)
    entries = front_end.to_json()["lexicon"]
    assert read_lexicon(lexicon_text(path, "en-us"), "en-us", "its text", False) == entries
    front_end.label(" ".join(entries))


def text(path):
    for language in ("letters", "en-us", "ru"):
        for sentence in FrontEnd(language).sentences(stream_lines(io.BytesIO(path.read_bytes()), "text")):
            assert all(context.isascii() for context in sentence.contexts)


# An input's first byte chooses its reader.
SEEDS = [
    (label, "".join(f"{i}000000 {i + 1}000000 {context}\n" for i, context in enumerate(CONTEXTS))),
    (label, "0.0 0.1 a[2]\n0.1 0.2 a[3]\n"),
    (label, "#\n0.1 26 a\n0.2 26 b\n"),
    (read_master_labels, '#!MLF!#\n"*/a.lab"\n0 500000 a\n.\n'),
    (questions, 'QS "a" {*-a+*,"b^*",-b+}\nCQS "n" {/A:([-\\d]+)_}\n'),
    (matcher, "*-?+*\na-b+c\n*@#_*\n@1.5_\na*b\nacb"),
    (lexicon, "word,ipa\ncat,ˈkæt\nma,m a55\n"),
    (text, "Dr. No, it's 3.5 — 你好!\n\nOk? Глаза́"),
]


def main():
    logging.disable()
    chosen = os.environ.get("READERS")
    seeds = [seed for seed in SEEDS if not chosen or seed[0].__name__ in chosen.split(",")]
    with tempfile.TemporaryDirectory() as scratch:
        path, corpus = Path(scratch, "input"), Path(scratch, "corpus")
        corpus.mkdir()
        for index, (_, seed) in enumerate(seeds):
            (corpus / str(index)).write_bytes(bytes([index]) + seed.encode())

        def run(data):
            path.write_bytes(data[1:])
            with suppress(InputError):
                seeds[sum(data[:1]) % len(seeds)][0](path)

        atheris.Setup([*sys.argv, str(corpus)], run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
