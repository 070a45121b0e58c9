import pytest

from spssx import InputError
from spssx.voice._text._front_end import FrontEnd
from spssx.voice._text._phone_names import ipa_of


@pytest.fixture
def front_end(tmp_path):
    def with_lexicon(text, language="en-us"):
        (tmp_path / "my.txt").write_text(text, encoding="utf-8")
        return FrontEnd.from_json(FrontEnd(language, lexicon=tmp_path / "my.txt").to_json())

    return with_lexicon


def phones(label):
    return " ".join(map(ipa_of, label.phones[1:-1]))


@pytest.mark.parametrize(
    "text",
    [
        "tomato\ttəˈmɑːtoʊ\n",
        "# mine\n\ntomato  t ə m ˈɑː t oʊ",
        "ｔｏｍａｔｏ təˈmɑːtoʊ",
        "Tomato = /tə'mɑ:toʊ/",
        'sep=;\nMy words;;\nIPA;Remark;Word\n"təˈmɑːtoʊ";British;"tomato"\n;;\n',
    ],
)
def test_the_lexicon_overrides_espeak(front_end, text):
    label = front_end(text).label("TOMATO!")
    assert phones(label) == "t ə m ɑː t oʊ"
    assert ["/st:2/" in context for context in label.contexts[1:-1]] == [
        False,
        False,
        True,
        True,
        False,
        False,
    ]


def test_an_entry_in_the_same_case_comes_first(front_end):
    assert phones(front_end("US juːˈɛs\nus ʌs").label("US Us")) == "j uː ɛ s ʌ s"


def test_a_chinese_word_may_have_several_characters_and_tones(front_end):
    label = front_end("银行\tin35 χɑŋ51", "cmn").label("去银行")
    assert [word.text for word in label.words] == ["去", "银行"]
    assert "/to:t51/" in label.contexts[-2]


def test_in_letters_an_entry_is_a_spelling(front_end):
    assert phones(front_end("2 tu", "letters").label("2")) == "t u"


@pytest.mark.parametrize(
    ("language", "text", "said"),
    [
        ("en-us", "gif\tjif", "j i f"),
        ("en-us", "gif\t~jif", "dʒ ɪ f"),
        ("en-us", "gif\t/jif/", "j i f"),
        ("en-us", "gif\tj i f", "j i f"),
        ("es", "gif\tjif", "j i f"),
        ("es", "gif\t~jif", "x i f"),
    ],
)
def test_plain_letters_in_a_file_are_ipa_unless_marked(front_end, language, text, said):
    assert phones(front_end(text, language).label("gif")) == said


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("cat K AE1 T", "line 1: 'K' .* is not IPA"),
        ("My words\ncat\tkæt", "line 1: expected a word and its pronunciation"),
        ("cat\tkæt\tnote", "line 1: .*more columns"),
        ("cat kæt\ncat kat", "line 2: 'cat' already has"),
        ("(cat)\tkæt", "line 1: .*not read as one word"),
        ("cat ˈ", "no phones"),
        ("cat Kat", "line 1: .*is not IPA.*put ~ before a respelling"),
        ("", "no pronunciations"),
    ],
)
def test_a_bad_entry_is_named(front_end, text, message):
    with pytest.raises(InputError, match=message):
        front_end(text)
