import numpy as np
import pytest

from spssx import InputError
from spssx.voice._text._front_end import FrontEnd

ENGLISH = FrontEnd("en-us")


def shown(markup, **options):
    return list(ENGLISH.show(f"<speak>{markup}</speak>", **options))


def say_as(kind, text, extra=""):
    return f'<say-as interpret-as="{kind}"{extra}>{text}</say-as>'


@pytest.mark.parametrize(
    ("markup", "words"),
    [
        (say_as("characters", "US 12?"), ["U S one two question mark."]),
        ("in " + say_as("cardinal", "1850"), ["in one thousand eight hundred fifty."]),
        (say_as("ordinal", "23"), ["twenty third."]),
        (say_as("date", "01.02.1999", ' format="dmy"'), ["the first of February nineteen ninety nine."]),
        (say_as("date", "01/02", ' format="md"'), ["January second."]),
        (say_as("telephone", "12-345"), ["one two, three four five."]),
        (say_as("tts:char", " "), ["space."]),
        (say_as("tts:char", "."), ["dot."]),
        (say_as("tts:key", "shift_a"), ["shift a."]),
        ('<sub alias="2 km">far</sub> off', ["two kilometers off."]),
        ("<p><s>one</s><s>two</s></p>three", ["one.", "two.", "three."]),
        ("x &lt; &#53; <!-- no --><![CDATA[& y]]>", ["x less than five & y."]),
        ('in <mark name="a"/>1850 <mark name="b"/>$5', ["in eighteen fifty five dollars."]),
        ("<metadata><dc:title>No <b>no</b></dc:title></metadata><meta name='a'/>yes", ["yes."]),
        ("<w>one</w><w>two</w><token>3</token>, go", ["one two three, go."]),
        ("un<emphasis>like</emphasis>\n<mark name='a'/>\nus", ["unlike us."]),
    ],
)
def test_elements_say_what_they_should(markup, words):
    assert shown(markup)[::2] == words


def test_letters_are_said_by_name_and_phonemes_as_given():
    assert shown(say_as("characters", "a") + " cat")[1].startswith("/ˈeɪ ")
    assert shown('<phoneme alphabet="ipa" ph="təˈmɑːtoʊ">love apple</phoneme>')[1] == "/təmˈɑːtoʊ/"


def test_another_element_is_read_through_with_one_warning(caplog):
    assert shown('<audio src="x">a<desc>meow</desc></audio> <audio>cat</audio>')[0] == "a cat."
    assert len(caplog.messages) == 1 and "<audio>" in caplog.text


def test_elements_may_have_a_prefix(caplog):
    space = "http://www.w3.org/2001/10/synthesis"
    text = f'<s:speak xmlns:s="{space}" xmlns:t="{space}"><s:sub alias="two">b</s:sub><t:s>3</t:s></s:speak>'
    assert list(ENGLISH.show(text))[::2] == ["two.", "three."] and not caplog.messages


@pytest.mark.parametrize(("inner", "same"), [("50%", "50%"), ("200%", "200%"), ("+100%", "100%")])
def test_only_a_rate_with_a_sign_depends_on_the_rate_around_it(voice, inner, same):
    nested = f'<prosody rate="50%"><prosody rate="{inner}">lemons</prosody></prosody>'
    alone = f'<prosody rate="{same}">lemons</prosody>'
    assert len({len(voice.trajectories(f"<speak>{text}</speak>").log_f0) for text in (nested, alone)}) == 1


def test_plain_text_can_be_forced():
    assert "speak" in shown("a <break", plain=True)[0]


def test_a_prologue_may_come_first():
    text = '\ufeff<?xml version="1.0"?>\n<!DOCTYPE speak SYSTEM "a.dtd">\n<speak version="1.1">Hi</speak>\n'
    assert next(ENGLISH.show(text)) == "Hi."


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("<speak>a\n <s>b</speak>", "line 2, column 6: </speak> comes where <s> of line 2, column 2"),
        ("<speak>a", "<speak> of line 1, column 1 is never closed"),
        ("<speak>a & b</speak>", "column 10: '&' starts no entity"),
        ("<speak>a < b</speak>", "column 10: '<' starts no tag"),
        ("<speak>&nbsp;</speak>", "not one of XML's five entities"),
        ('<!DOCTYPE speak [<!ENTITY a "b">]><speak>&a;</speak>', "entities may not be declared"),
        ("<speak><break time=1s/></speak>", 'as name="value"'),
        ('<speak><break time="soon"/></speak>', "a value like 500ms"),
        ('<speak><break time="61s"/></speak>', "at most 60 s"),
        ('<speak><prosody rate="quick">a</prosody></speak>', "x-slow, slow"),
        ("<speak><mark/></speak>", "needs the attribute 'name'"),
        ("<speak>a</speak> b", "outside <speak>"),
        ("<speak>" + "<s>" * 64, "more than 64 deep"),
    ],
)
def test_malformed_markup_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match="malformed SSML at line") as raised:
        list(ENGLISH.show(text))
    assert message in str(raised.value)


def test_words_point_at_the_markup_s_own_characters():
    text = '<speak>A&amp;B <sub alias="big web">WWW</sub>, <emphasis>5 km</emphasis></speak>'
    words = [word for label in ENGLISH.sentences(text) for word in label.words]
    assert [text[word.start : word.end] for word in words] == ["A&amp;B", "WWW", "5", "km"]
    assert [word.text for word in words] == ["A&B", "WWW", "5", "km"]


def test_a_break_lasts_as_long_as_asked_and_marks_stand_around_it(voice):
    speech = voice.speak('<speak>one <mark name="a"/><break time="700ms"/><mark name="b"/>two</speak>')
    (one, two), (before, after) = speech.words, speech.marks
    assert two.start - one.end == pytest.approx(0.7, abs=0.01)
    assert (before.start, after.start) == (one.end, two.start)


def test_prosody_changes_speed_loudness_and_pitch(voice):
    def marked(attributes):
        return f"<speak><prosody {attributes}>many more lemons</prosody></speak>"

    def length(speech):
        return speech.words[-1].end - speech.words[0].start

    usual = voice.speak(marked(""))
    assert length(voice.speak(marked('rate="50%"'))) / length(usual) == pytest.approx(2, rel=0.1)
    quiet = voice.speak(marked('volume="-6dB"'))
    assert np.std(quiet.samples) / np.std(usual.samples) == pytest.approx(0.5, rel=0.05)
    low, high = (voice.trajectories(marked(f'pitch="{shift}st"')).log_f0 for shift in ("+0", "+12"))
    assert np.exp(np.nanmedian(high) - np.nanmedian(low)) == pytest.approx(2, rel=0.02)
