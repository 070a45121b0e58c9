import csv
import io
import unicodedata

import pytest

from spssx import InputError
from spssx.corpus._read import read_corpus

TEXTS = {
    "a01": "Hello, it's 5 o'clock.",
    "a02": '"No," she said to the café.',
    "a03": 'He began: "plain words',
    "a04": 'One; two, three."',
}


def rows(form, texts=TEXTS):
    return "".join(
        form.format(name=name, text=text, upper=name.upper()) + "\n" for name, text in texts.items()
    )


def spreadsheet(header, row, **dialect):
    out = io.StringIO()
    csv.writer(out, **dialect).writerows([*header, *(row(name, text) for name, text in TEXTS.items())])
    return out.getvalue()


@pytest.fixture
def read(tmp_path):
    def read(content, file="table.csv", encoding="utf-8", names=TEXTS, **options):
        for path in [tmp_path / file, *(tmp_path / "wavs" / f"{name}.wav" for name in names)]:
            path.parent.mkdir(exist_ok=True)
            path.touch()
        (tmp_path / file).write_bytes(content.encode(encoding))
        corpus = read_corpus(tmp_path, **options)
        return {each.name: each.text for each in corpus.utterances}, {
            s.name: s.reason for s in corpus.skipped
        }

    return read


TABLES = {
    "tsv": rows("{name}\t{text}"),
    "piper": rows("{name}|{text}"),
    "piper with a speaker": rows("{name}|Mary Ann|{text}"),
    "ljspeech": rows("{name}|As written {name}|{text}"),
    "ljspeech with tabs": rows("{name}\t{text}\t{text}"),
    "paths and capitals": rows("C:\\data\\wavs\\{upper}.WAV|{text}"),
    "colons": "; Sounds in English\n\n" + rows("{name}: {text}"),
    "equals signs": rows("{name} = {text}"),
    "dashes": rows("{name} - {text}"),
    "whole rows in one column": spreadsheet([], lambda name, text: [f"{name}|{text}"]),
    "whole rows in one of two columns": spreadsheet(
        [], lambda name, text: [f"{name}\t{text}"], delimiter=";", quoting=csv.QUOTE_ALL, lineterminator=";\n"
    ),
    "whole rows beside notes": spreadsheet([], lambda name, text: [f"{name}|{text}", "fine"]),
    "whole rows beside nothing": spreadsheet([], lambda name, text: [f"{name}|{text}", ""]),
    "spaces": rows("{name} {text}"),
    "unquoted commas": rows("{name},{text}"),
    "unquoted commas before a column": "id,text,seconds\n" + rows("{name},{text},1.5"),
    "blank rows and remarks": "# session 1\n\n" + rows("{name}|{text}\n  "),
    "quoted": spreadsheet([], lambda name, text: [name, text], quoting=csv.QUOTE_ALL),
    "title and semicolons": spreadsheet(
        [["My corpus"], [], ["File name", "Text"]], lambda name, text: [name, text, ""], delimiter=";"
    ),
    "text first": spreadsheet([["sentence", "note", "path"]], lambda name, text: [text, f"see {name}", name]),
    "line break in a cell": spreadsheet([], lambda name, text: [name, text.replace(" ", "\n", 1)]),
    "festvox": rows('( {name} "{text}" )', {name: text.replace('"', '\\"') for name, text in TEXTS.items()}),
}


@pytest.mark.parametrize("form", TABLES)
def test_a_table_reads_as_the_clean_one(read, form, caplog):
    assert read(TABLES[form]) == (TEXTS, {})
    assert not caplog.messages


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_windows_files_read_as_the_clean_one(read, encoding):
    assert read(TABLES["tsv"].replace("\n", "\r\n"), "Text.TXT", encoding) == (TEXTS, {})


def test_the_language_tells_the_code_page(read):
    with pytest.raises(InputError, match="table.csv, line 1.*UTF-8"):
        read("a|Привет, мир", encoding="cp1251", names="a")
    assert read("a|Привет, мир", encoding="cp1251", names="a", language="ru")[0] == {"a": "Привет, мир"}


@pytest.mark.parametrize("separator", ";\t")
def test_ljspeech_s_columns_are_known_after_a_spreadsheet_has_saved_them(read, separator):
    table = "a01;Ask Dr. Zoë now.;Ask Doctor Zoë now.\na02;It costs 3 today.;It costs three today.\n"
    texts, _ = read(table.replace(";", separator), names=["a01", "a02"])
    assert texts == {"a01": "Ask Doctor Zoë now.", "a02": "It costs three today."}


def test_festival_s_russian_stress_marks_are_not_read_aloud(read):
    assert read('( a "+Окна, вол+ос, 2+2" )', "etc/txt.done.data", names="a")[0] == {"a": "Окна, волос, 2+2"}


def test_names_match_in_any_script_form_and_case(read):
    names = [unicodedata.normalize("NFD", "Été 1"), "ЗАПИСЬ", "録音.2", "007"]
    texts, skipped = read("été 1|a b\nзапись.wav|c d\n録音.2|e f\n7|g h", names=names)
    assert (texts, skipped) == (dict(zip(names, ["a b", "c d", "e f", "g h"], strict=True)), {})


def test_missing_empty_and_doubled_entries_are_named(read, caplog):
    texts, skipped = read("a00|Lost.\na01|One.\na01|One.\na02|Two.\na02|Too.\na03|\n")
    assert texts == {"a01": "One."}
    assert "no recording" in skipped["a00"]
    assert "line 4" in skipped["a02"] and "line 5" in skipped["a02"]
    assert "empty" in skipped["a03"]
    assert "no transcript" in skipped["a04"]
    assert all(name in caplog.text for name in [*skipped, "a01 is doubled"])


def test_two_columns_of_sentences_are_not_guessed_between(read):
    with pytest.raises(InputError, match="columns 2 and 3"):
        read(rows("{name}\t{text}\tA translation of {name}"))


def test_several_speakers_are_pointed_out(read, caplog):
    read("a01|ann|A b.\na02|ann|C d.\na03|bob|E f.\na04|bob|G h.")
    assert "several speakers" in caplog.text


def test_a_table_of_other_names_is_refused_with_an_example(read):
    with pytest.raises(InputError, match=r"table.csv.*'a01\|Hello.'"):
        read("b1|One.\nb2|Two.")


def test_row_numbers_are_not_taken_for_names(read):
    texts, _ = read("1,2.wav,Two of them.\n2,1.wav,One alone.", names="12")
    assert texts == {"1": "One alone.", "2": "Two of them."}
