"""`spssx lexicon`, and the programs that follow it."""

import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest
from native_programs import SAY

from spssx.cli._main import main
from spssx.voice._text._phone_names import ipa_of


@pytest.fixture
def sounds(voice):
    def of(text, speaker=voice, **options):
        phones = speaker.trajectories(text, **options).phones
        return "".join(ipa_of(phone.text) for phone in phones if phone.text != "pau")

    return of


def test_a_correction_is_followed_at_once_listed_and_removed(command, sounds):
    usual = sounds("Nguyen")
    assert "no corrections" in command("lexicon")[1]
    assert command("lexicon", "add", "Nguyen", "win")[0] == 0
    assert sounds("NGUYEN") == "wɪn" != usual
    assert "no longer as win" in command("lexicon", "add", "Nguyen", "ŋwˈɪn")[1]
    assert command("lexicon", "add", "#1", "first", "--language", "de_AT")[0] == 0
    assert command("lexicon", "list")[1] == "de\t#1\tfirst\nen\tNguyen\t/ŋwˈɪn/\n"
    assert command("lexicon", "list", "--language", "en-gb")[1] == "en\tNguyen\t/ŋwˈɪn/\n"
    assert sounds("Nguyen") == "ŋwɪn"
    assert command("lexicon", "remove", "nguyen")[0] == 0
    assert sounds("Nguyen") == usual


@pytest.mark.parametrize(
    ("word", "saying", "text", "ipa"),
    [
        ("de Broglie", "duh broy", "De  Broglie, de", "dʌbɹɔɪdə"),
        ("de Broglie", "də ˈbɹɔɪ", "de\nBroglie's", "dəbɹɔɪz"),
        ("St. John", "/sˈɪndʒɪn/", "St. John", "sɪndʒɪn"),
        ("SQL", "sequel", "(SQL)", "siːkwəl"),
        ("4x4", "for buy for", "4x4", "fɔːɹbaɪfɔːɹ"),
        ("Keanu", "kee-AH-noo", "Keanu", "kiːɑːnuː"),
    ],
)
def test_a_saying_is_ipa_or_a_respelling_of_a_word_or_a_phrase(command, sounds, word, saying, text, ipa):
    assert command("lexicon", "add", word, saying)[0] == 0
    assert sounds(text) == ipa


def test_capitals_in_a_respelling_take_the_stress(command):
    command("lexicon", "add", "Keanu", "kee-AH-noo")
    assert command("say", "--show-text", "Keanu")[1] == "Keanu.\n/kiːˈɑːnuː/\n"


def test_an_entry_applies_after_an_elision_and_only_in_its_language(command, sounds, voice, reading_in):
    french, usual = reading_in("fr-fr", voice), sounds("Eschyle")
    for word, saying in ("Eschyle", "ɛʃˈil"), ("arbre", "orme"), ("Union Jack", "ynjˈɔ̃ dʒˈak"):
        assert command("lexicon", "add", word, saying, "--language", "fr")[0] == 0
    said = sounds("d’Eschyle, l'arbre, Qu'Eschyle, l'Union Jack", french)
    assert said == "dɛʃil" + "lɔʁm" + "kɛʃil" + "lynjɔ̃dʒak"
    assert sounds("Eschyle") == usual


def test_a_word_in_another_script_may_be_listed(command, sounds, caplog):
    command("lexicon", "add", "Москва", "Moscow")
    assert sounds("to Москва") == sounds("to Moscow") and not caplog.messages


def test_a_file_for_one_call_comes_first_and_is_read_again_when_it_changes(command, sounds, tmp_path):
    command("lexicon", "add", "cat", "fish")
    for saying, ipa in ("bˈɜːd", "bɜːd"), ("~mouse", "maʊs"):
        (tmp_path / "my.txt").write_text(f"# {'long ' * 300}\ncat\t{saying}\n", encoding="utf-8")
        assert sounds("cat", lexicon=tmp_path / "my.txt") == ipa


@pytest.mark.skipif(SAY is None, reason="the native program is not installed")
def test_the_native_program_follows_it(command):
    def said(text):
        return subprocess.run([SAY, "-o", "-", text], capture_output=True, check=True).stdout

    command("lexicon", "add", "cat", "fish")
    assert said("cat") == said("fish")


def test_a_file_is_added_whole_and_remarks_are_kept(command, sounds, tmp_path):
    (tmp_path / "lexicons").mkdir()
    (tmp_path / "lexicons" / "en.txt").write_text("# Mine\ndog fˈɪʃ\n", encoding="utf-8")
    (tmp_path / "more.csv").write_text(
        "word;pronunciation\r\ncat;bˈɜːd\r\nNew York;Gotham\r\n", encoding="utf-16"
    )
    assert "now has 3" in command("lexicon", "add", "--file", tmp_path / "more.csv")[1]
    assert sounds("dog, cat, new york") == "fɪʃbɜːd" + sounds("Gotham")
    assert (tmp_path / "lexicons" / "en.txt").read_text(encoding="utf-8").startswith("# Mine\n")


def test_plain_letters_are_a_respelling_only_in_the_users_own_file(sounds, tmp_path):
    (tmp_path / "lexicons").mkdir()
    (file := tmp_path / "lexicons" / "en.txt").write_text("gif jif\n")
    assert sounds("gif") == "dʒɪf"
    assert sounds("gif", lexicon=file) == "jif"


def test_a_wrong_line_stops_no_speech_and_is_not_lost(command, sounds, tmp_path, caplog):
    (tmp_path / "lexicons").mkdir()
    (file := tmp_path / "lexicons" / "en.txt").write_text(text := "cat\t~fish\nalone\ndog\t/D0G/\n")
    assert sounds("cat, dog") == "fɪʃdɑːg"
    assert "en.txt, line 2" in caplog.text and "entry for 'dog' is passed over" in caplog.text
    status, _, errors = command("lexicon", "add", "cow", "bird")
    assert status == 1 and "en.txt, line 2" in errors and file.read_text() == text


def test_commands_at_once_lose_no_entry(command):
    with ThreadPoolExecutor(4) as pool:
        assert not any(
            pool.map(lambda n: main(["lexicon", "add", f"w{n}", "go", "--language", "en"]), range(8))
        )
    assert command("lexicon", "list")[1].count("\tgo\n") == 8


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["add", "cat"], 2, "add WORD SAYING"),
        (["add", "cat", "K AE1 T"], 1, "is not IPA"),
        (["add", "cat", "?!"], 1, "no phones"),
        (["add", "(cat)", "dog"], 1, "leave out the punctuation"),
        (["add", "cat", "dog", "--language", "../x"], 1, "no language"),
        (["remove", "cat"], 1, "no entry 'cat'"),
    ],
)
def test_a_bad_request_changes_nothing(command, tmp_path, words, status, message):
    result = command("lexicon", *words)
    assert result[0] == status and message in result[2]
    assert not list(tmp_path.glob("lexicons/*"))
