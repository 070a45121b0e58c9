import numpy as np
import pytest

from spssx import InputError
from spssx.corpus._master_labels import read_master_labels
from spssx.corpus._textgrid import format_textgrid
from spssx.voice._label import MAX_PHONES, Label, Word, phone_of
from spssx.voice._label_file import format_label, parse_label

CLEAN = "0 1250000 pau\n1250000 5000000 a\n"


def parse(text):
    return parse_label(text.split("\n"), "my.lab")


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "# made by hand\n\n   0\t1250000\tpau  \n 1250000 5000000 a -71.5 word\n",
        "0 0.125 pau\n0.125 .5 a",
        "0 0,125 pau\n0,125 0,5 a",
        "0.0 1250000.0 pau\n1.25e6 5e+06 a",
        "separator ;\nnfields 1\n#\n0.125 26 pau\n0.5 26 a",
        '#!MLF!#\n"*/my.lab"\n' + CLEAN + ".\n",
        "0 5 pau[2] pau\n5 1250000 pau[3]\n1250000 2000000 a[2] a\n2000000 5000000 a[3]",
    ],
)
def test_each_way_of_writing_a_label_gives_the_same(text):
    assert format_label(parse(text)) == CLEAN


@pytest.mark.parametrize("text", ["a\na\n", "a[2]\na[3]\na[2]\na[3]", "0 0 a\n0 0 a"])
def test_times_are_optional(text):
    assert format_label(parse(text)) == "a\na\n"


def test_states_keep_their_boundaries():
    label = parse("0.0 0.1 a[2]\n0.1 0.3 a[3]\n0.3 0.4 b[2]\n0.4 0.8 b[3]")
    assert label.state_times.tolist() == [[0, 0.1, 0.3], [0.3, 0.4, 0.8]]


def test_a_pause_written_as_a_hash_is_not_a_remark():
    assert parse("#^#-#+a=b\n#^#-a+b=#").phones == ["#", "a"]


@pytest.mark.parametrize("context", ["a", "x-a", "a+y", "w^x-a+y=z@1_2/B:1-1+2", "a/A:1-2+3"])
def test_the_centre_phone_is_found(context):
    assert phone_of(context) == "a"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n# only this\n", "holds no phones"),
        ("Hello there, world.", "line 1: expected"),
        ("0 1250000 a\n1250000 b", "line 2: expected"),
        ("0 nan a", "line 1: expected"),
        ("0 1250000 a\nb", "line 2: some lines have times"),
        ("0,1250000,a", "spaces or tabs"),
        ("0 1250000 a\n1250000 1000000 b", "line 2: the times run backwards"),
        ("0 1250000 a\n600000 2000000 b", "line 2: the times run backwards"),
        ("0 125 a\n125 500 b", "units of 100 ns"),
        ("0 1e999 a", "would last"),
        ("a[2]\na[3]\nb[2]", r"line 3: state \[3\]"),
        ("a[2]\nb[3]", r"line 2: state \[3\]"),
        ("a\u200bb", "invisible"),
        ("a" * 5000, "longer than"),
        ("a\n" * (MAX_PHONES + 1), "split it"),
        ('#!MLF!#\n"a.lab"\na\n.\n"b.lab"\nb\n.', "several utterances"),
    ],
    ids=lambda value: value[:20],
)
def test_a_malformed_label_is_refused_with_the_reason(text, message):
    with pytest.raises(InputError, match=f"my.lab.*{message}"):
        parse(text)


def test_one_bad_entry_need_not_spoil_a_master_file(tmp_path):
    path = tmp_path / "all.mlf"
    path.write_text(f'#!MLF!#\n"*/one.lab"\n{CLEAN}.\n"C:\\labels\\two.rec"\n5 a\n.\n')
    with pytest.raises(InputError, match="line 7"):
        read_master_labels(path)
    errors = {}
    labels = read_master_labels(path, errors)
    assert ({name: format_label(label) for name, label in labels.items()}, list(errors)) == (
        {"one": CLEAN},
        ["two"],
    )


def test_a_textgrid_is_read_by_praatio(tmp_path):
    textgrid = pytest.importorskip("praatio.textgrid")
    times = np.array([[0.1, 0.2], [0.2, 0.5], [0.5, 0.5], [0.5, 0.7]])
    label = Label(("pau", "Sh", "t", "pau"), times, words=(Word('s"h', 1, 3),))
    (tmp_path / "a.TextGrid").write_text(format_textgrid(label), encoding="utf-8")
    grid = textgrid.openTextgrid(str(tmp_path / "a.TextGrid"), True, reportingMode="error")
    assert list(map(tuple, grid.getTier("words").entries)) == [
        (0, 0.2, ""),
        (0.2, 0.5, 's"h'),
        (0.5, 0.7, ""),
    ]
    assert [entry.label for entry in grid.getTier("phones").entries] == ["", "pau", "ʃ", "pau"]
