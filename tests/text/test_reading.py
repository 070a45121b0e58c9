"""What is said for everyday text. ` // ` parts the sentences of a reading."""

import re
from functools import cache

import pytest

from spssx.voice._text._front_end import FrontEnd

front_end = cache(FrontEnd)

READINGS = {
    "en-us": """
x < 5 | x less than five
3 * 4 | three times four
-$5 | minus five dollars
–5 | minus five
10–20 | ten to twenty
n>=2 and k != 0.5 | n greater than or equal to two and k is not equal to zero point five
7 - 3 = 4 | seven minus three equals four
It costs <$5 or >20% | it costs less than five dollars or greater than twenty percent
1.5-2.5 kg | one point five to two point five kilograms
COVID-19 | covid nineteen
10 000 | ten thousand
1,00,000 and 1,2,3 | one hundred thousand and one two three
007 | zero zero seven
(555) 123-4567 | five five five one two three four five six seven
v1.2.3 | version one point two point three
$200 | two hundred dollars
$3.50 | three dollars and fifty cents
$4 million | four million dollars
$1.01, $0.99, £1.50 | one dollar and one cent ninety nine cents one pound and fifty pence
a $5 million deal | a five million dollar deal
6:00 | six o'clock
9am-5:05pm | nine a m to five oh five p m
in 1850 | in eighteen fifty
1500 sheep | one thousand five hundred sheep
in 1500 cases | in one thousand five hundred cases
the 1860s | the eighteen sixties
March 3 | march third
3 March 1905 | the third of march nineteen oh five
2024-03-15 | march fifteenth twenty twenty four
1/2/2020 | january second twenty twenty
World War II | world war two
Henry VIII | henry the eighth
Henry I was king | henry the first was king
I told Henry I was late | i told henry i was late
the part I like, a CD, size XL | the part i like a cd size xl
20°C | twenty degrees celsius
50 km/h | fifty kilometers per hour
1 km, 21.1 km | one kilometer twenty one point one kilometers
a 10-km race | a ten kilometer race
1/2 cup | half a cup
2½ miles | two and a half miles
5'11" | five feet eleven inches
Jr. | junior
vs. | versus
Elm St. | elm street
St. Paul lives on 5th St. He is in. | saint paul lives on fifth street // he is in
Acme Inc. makes it. | acme inc makes it
See Fig. 3 now. | see figure three now
See a.org/b?c=1 now. | see a dot org slash b question mark c equals one now
Take plan B. Then stop. | take plan b // then stop
Take plan B. Mary met John F. Kennedy. | take plan b // mary met john f kennedy
I live in the U.S. It is big. | i live in the us // it is big
## Title⏎Text | title // text
[the guide](https://example.org) | the guide
[![a badge](a.svg)](b) **$5** <b>now</b> | a badge five dollars now
Fish&nbsp;&amp; chips, it&#39;s Al&#x2019;s | fish & chips it's al’s
x &lt; 5 at R&D; ok | x less than five at r&d ok
<speak>fish &amp;lt; chips</speak> | fish &lt chips
* one⏎* two | one // two
List⏎===⏎1) a⏎2) b | list // one a // two b
won-⏎derful | wonderful
well-⏎known | well known
𝐆𝐨𝐨𝐝 | good
Ⅳ | four
donʼt | don't
\x1b[1;32m5\x1b[0m km | five kilometers
""",
    "en-gb": """
101 | one hundred and one
1/2/2020 | the first of february twenty twenty
""",
    "de": """
Am 3. Mai | am dritten mai
14:30 Uhr | vierzehn uhr dreißig
Dr. Uhl | doktor uhl
Der 2. Weltkrieg endete 1945. | der zweite weltkrieg endete neunzehnhundert fünf und vierzig
Es waren 20. Dann ging er. | es waren zwanzig // dann ging er
3,10 € bzw. 1 € für 1 h | drei euro zehn beziehungsweise ein euro für eine stunde
2 Mio. Euro | zwei millionen euro
""",
    "fr-fr": """
2 000 000 | deux millions
2\u202f000\u202f000 € | deux millions d'euros
71, 200, 280 000 | soixante et onze deux cents deux cent quatre vingt mille
21 h 05 | vingt et une heures cinq
le 01/05/2020 | le premier mai deux mille vingt
François Ier, XIXe siècle | françois premier dix neuvième siècle
""",
    "fr-be": "72 et 90 | septante deux et nonante",
    "es": """
21 años, 200 personas | veintiún años doscientas personas
la 2.ª vez, el 1er piso | la segunda vez el primer piso
Isabel II, siglo XX | isabel segunda siglo veinte
1 000 000 € | un millón de euros
""",
    "ru": """
1 км, 2 км, 11 км | один километр два километра одиннадцать километров
до 5 км | до пяти километров
2,5 кг | две целых пять десятых килограмма
в 2000 г. | в двухтысячном году
12.04.1961 | двенадцатого апреля тысяча девятьсот шестьдесят первого года
глаз+а | глаза\u0301
""",
    "sv": "10 000 kr, x < 5, −3 | 10000 kr x mindre än 5 minus 3",
    "pl": "2 000 000, -5 | 2000000 minus 5",
    "ta": "2 000 **a** | 2000 a",
}
CASES = [(code, *row.split(" | ")) for code, rows in READINGS.items() for row in rows.strip().split("\n")]


def shown(text, language="en-us"):
    lines = list(front_end(language).show(text.replace("⏎", "\n")))
    words = re.sub(r"[.?!]|[,:](?!\d)", "", " // ".join(lines[::2])).replace("-", " ").lower()
    return words, re.sub("[ˈˌ/]", "", " ".join(lines[1::2]))


@pytest.mark.parametrize(("language", "text", "reading"), CASES, ids=[case[1] for case in CASES])
def test_everyday_text_is_read_as_a_person_would(language, text, reading):
    assert shown(text, language)[0] == reading


@pytest.mark.parametrize(
    ("text", "ipa"),
    [
        ("I read it yesterday", "ɹɛd"),
        ("I will read what you wrote yesterday", "ɹiːd"),
        ("a lead pipe", "lɛd"),
        ("the lead singer", "liːd"),
        ("Please close the door", "kloʊz"),
        ("a close call", "kloʊs"),
        ("GIVE IT TO US NOW.", "ɪt tʊ ʌs"),
        ("Call the US now", "juːɛs"),
        ("❤\ufe0f", "ɹɛd hɑːɹt"),
        ("😂😂", "dʒɔɪ feɪs wɪð tɪɹz ʌv dʒɔɪ"),
        ("👍🏽", "θʌmz ʌp"),
        ("an A4 sheet", "eɪ fɔːɹ"),
    ],
)
def test_words_get_the_sounds_that_their_place_asks_for(text, ipa):
    assert ipa in shown(text)[1]


def test_a_homograph_follows_the_accent():
    assert shown("Close it, and tear it", "en-gb")[1].split()[::4] == ["kləʊz", "teə"]


def test_another_script_is_named_in_a_warning_and_not_read(caplog):
    assert shown("to 北京 today")[0] == "to today"
    assert len(caplog.messages) == 1 and "'北京'" in caplog.text and "Chinese (Han) script" in caplog.text


def test_a_sign_with_no_name_in_the_language_is_not_dropped_in_silence(caplog):
    shown("a < 5", "cy")
    assert "'<' cannot be read" in caplog.text


def test_words_point_at_the_original_characters():
    text = "## 𝐆𝐨\n[Pay](x) **$4 million** on March 3, won-\nderful ❤\ufe0f"
    words = [word for label in front_end("en-us").sentences(text) for word in label.words]
    written = ["𝐆𝐨", "Pay", "$4 million", "on", "March", "3", "won-\nderful", "❤\ufe0f"]
    assert [text[word.start : word.end] for word in words] == [word.text for word in words] == written


def test_a_word_spans_the_entities_that_it_is_written_with():
    text = "It&rsquo;s&nbsp;caf&#233;"
    (label,) = front_end("en-us").sentences(text)
    assert [text[word.start : word.end] for word in label.words] == ["It&rsquo;s", "caf&#233;"]


@pytest.mark.parametrize("line", ["It is 5.\n", "Take plan B.\n", "I joined Acme Inc.\n", "# I read\n"])
def test_a_line_that_ends_a_sentence_is_read_without_waiting(line):
    def lines():
        yield line
        raise AssertionError("the next line was waited for")

    assert next(front_end("en-us").sentences(lines())).words


@pytest.mark.parametrize(
    "unit", ["*", "[", "[a](", "<!--", "&nbsp;", "1,", "a-\n", "\u00ad", "\n", "😂\u200d"]
)
def test_a_long_repetition_is_read_to_its_end(unit):
    assert list(front_end("letters").show(unit * 5000 + " end"))[-2].endswith("end.")


def test_the_lexicon_comes_before_the_rules(tmp_path):
    (tmp_path / "words.txt").write_text("VIII  vˈiː\nInc  ɪnkˈɔːɹp\n", encoding="utf-8")
    lines = list(front_end("en-us").show("Henry VIII of Acme Inc. sings", lexicon=tmp_path / "words.txt"))
    assert len(lines) == 2 and "vˈiː" in lines[1] and "ɪnkˈɔːɹp" in lines[1]
