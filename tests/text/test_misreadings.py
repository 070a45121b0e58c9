"""The kinds of text that are easy to misread, in each language that has rules."""

import os
import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from process import finish, start

from spssx.voice._text._front_end import FrontEnd

front_end = cache(FrontEnd)

# Each row has a language, a text and its words. Capitals, hyphens and punctuation do not count.
KINDS = {
    "content like markup": """
en-us | Keep the <div> tag. | keep the div tag
en-us | Write `<br>` or <br> for breaks | write br or br for breaks
en-us | a <span id="x"> tag, not <a href="y">a link</a> | a span id equals x tag not a link
en-us | <p>Hello <b>big</b> world</p> | hello big world
en-us | 2 ** 3 ** 4 | two to the power of three to the power of four
en-us | Press * or type *.txt | press star or type star dot txt
de | Das <span> Element, x**2 | das span element x hoch zwei
es | la etiqueta <p> y 2 ** 8 | la etiqueta p y dos elevado a ocho
fr-fr | la balise <ul> et 2**8 | la balise ul et deux puissance huit
ru | тег <b> и 2 ** 8 | тег b и два в степени восемь
""",
    "fancy letters": """
en-us | 🅝🅔🅦 menu | new menu
en-us | 🅽🅴🆆 🄽🄴🅆 ⒩⒠⒲ ɴᴇᴡ ⁿᵉʷ n̶e̶w̶ | new new new new new new
en-us | the 2ⁿᵈ, ❸ | the second three
de | 🅝🅔🅤 | neu
es | ᴍᴇɴᴜ, 1ᵉʳ, 2ᵃ | menu primer segunda
fr-fr | Mᵐᵉ Durand, Dʳ Roux, nᵒ 5, XIXᵉ | madame durand docteur roux numéro cinq dix neuvième
""",
    "powers": """
en-us | 5 km³ | five cubic kilometers
en-us | 1 mm², 5 kg/m^3 | one square millimeter five kilograms per cubic meter
en-us | 9 people/km² | nine people per square kilometer
en-us | 10⁻³ | ten to the power of minus three
de | 230 Einwohner/km² | zweihundert dreißig einwohner pro quadratkilometer
de | 12 €/m², 2³ | zwölf euro pro quadratmeter zwei hoch drei
es | 5 km³, 9 hab./km² | cinco kilómetros cúbicos nueve habitantes por kilómetro cuadrado
fr-fr | 3 mm³, 9 habitants/km² | trois millimètres cubes neuf habitants par kilomètre carré
ru | 5 км³, 9 чел./км² | пять кубических километров девять человек на квадратный километр
cmn | 5 km² | 五 平方公里
""",
    "telephone numbers": """
de | 1-800-BLUMEN | eins acht null null blumen
en-us | 1-800-FLOWERS | one eight hundred flowers
en-us | 1-888-GO-FEDEX | one eight eight eight go fedex
en-us | +44 20 7946 0958 | plus four four two zero seven nine four six zero nine five eight
en-us | call 200-300 people | call two hundred to three hundred people
en-us | +5 000 000 | plus five million
de | (030) 4455-6677 | null drei null vier vier fünf fünf sechs sechs sieben sieben
de | Tel. 12 34 56 | telefon eins zwei drei vier fünf sechs
es | +34 612 345 678 | más tres cuatro seis uno dos tres cuatro cinco seis siete ocho
es | (55) 1234-5600 | cinco cinco uno dos tres cuatro cinco seis cero cero
fr-fr | +33 6 12 04 56 30 | plus trois trois six douze zéro quatre cinquante six trente
fr-fr | 0 800 100 200 | zéro huit cents cent deux cents
ru | 8-800-555-03-09 | восемь восемьсот пятьсот пятьдесят пять ноль три ноль девять
ru | +7 (400) 100-05-60 | плюс семь четыреста сто ноль пять шестьдесят
cmn | 电话1234567 | 电 话 一 二 三 四 五 六 七
""",
    "network addresses": """
en-us | 10.0.1.1:8080 | ten dot zero dot one dot one colon eight zero eight zero
en-us | 10.0.0.0/24 | ten dot zero dot zero dot zero slash twenty four
en-us | fe80::1 | f e eight zero colon colon one
de | 10.100.200.100:80 | zehn punkt einhundert punkt zweihundert punkt einhundert doppelpunkt achtzig
de | 1.000.000.000 | eine milliarde
es | 10.0.0.1:22 | diez punto cero punto cero punto uno dos puntos veintidós
fr-fr | 8.8.4.4 | huit point huit point quatre point quatre
ru | 10.0.0.1:80 | десять точка ноль точка ноль точка один двоеточие восемьдесят
""",
    "times": """
es | de 9.00 a 14.00 h | de nueve a catorce horas
es | 9.30-11.00 h | nueve treinta a once horas
en-us | 9:00:00 a.m. | nine a m
en-us | 9:00:15 | nine o'clock and fifteen seconds
de | 14:25:10 Uhr | vierzehn uhr fünf und zwanzig und zehn sekunden
de | um 9.30 | um neun uhr dreißig
es | a las 9.30 h | a las nueve treinta horas
es | 14:25:10 | catorce veinticinco con diez segundos
fr-fr | 9h30min15s | neuf heures trente et quinze secondes
fr-fr | 14:25:10 | quatorze heures vingt cinq et dix secondes
ru | в 9.30, 2:01:10 | в девять тридцать два часа одна минута десять секунд
cmn | 14:30 | 十四点 三十分
""",
    "money": """
en-us | 5 php files, 5 php | five php files five philippine pesos
es | 5 mil € | cinco mil euros
hi | ₹1,50,000 | 150000 रुपये
en-us | 30 chf | thirty swiss francs
en-us | $50 USD, 9 PHP in PHP 8 | fifty us dollars nine philippine pesos in php eight
de | €4,75 Milliarden | vier komma sieben fünf milliarden euro
de | CHF 5.50, $1 Mio. | fünf franken fünfzig eine million dollar
es | ₡500 | quinientos colones
es | €4,5 millones, $5 MXN | cuatro coma cinco millones de euros cinco pesos mexicanos
fr-fr | €4,5 milliards, 30 chf | quatre virgule cinq milliards d'euros trente francs suisses
ru | ₹80, 3 usd | восемьдесят рупий три доллара сша
hi | ₹80, ₹5 लाख | 80 रुपये 5 लाख रुपये
pl | $22, £5 | 22 dolary amerykańskie 5 funtów szterlingów
""",
    "fractions and ordinals": """
en-us | 3/20 of the 102nd | three twentieths of the one hundred second
de | 1/16, 7/100 | ein sechzehntel sieben hundertstel
de | 25. Jubiläum | fünf und zwanzigstes jubiläum
es | 2 1/2 h, 1 1/2 tazas | dos horas y media una taza y media
es | 102.ª edición, 250.º aniversario | centésima segunda edición ducentésimo quincuagésimo aniversario
es | 1/16, 25 ºC | un dieciseisavo veinticinco grados celsius
fr-fr | 1/16, 2 1/2 h, 12/20 | un seizième deux heures et demie douze sur vingt
ru | 1/16, 1 1/2 ч | одна шестнадцатая полтора часа
cmn | 1/3 | 三分之一
""",
    "small letters": """
es | la sr.ª Gil | la señora gil
ru | д-р Петров | доктор петров
en-us | march 9 1984 | march ninth nineteen eighty four
en-us | only 5 may march 9 miles | only five may march nine miles
en-us | dr. smith on henry viii, jan 5 | doctor smith on henry the eighth january fifth
de | am 3. mai, z.b. dr. uhl | am dritten mai zum beispiel doktor uhl
es | la dra. Ruiz, siglo xix | la doctora ruiz siglo diecinueve
fr-fr | mme Durand, xixe siècle | madame durand dix neuvième siècle
ru | в xix веке | в девятнадцатом веке
""",
    "stray capitals": """
en-us | THursday, WONderful, heLLo, wOrLd | thursday wonderful hello world
de | DOnnerstag | donnerstag
es | JUeves | jueves
fr-fr | JEudi | jeudi
ru | ЧЕтверг | четверг
""",
    "decades": """
en-us | Wait 90s for 80s music | wait ninety seconds for eighties music
ru | в 1990е годы | в тысяча девятьсот девяностые годы
en-us | 1970s-1990s | nineteen seventies to nineteen nineties
en-us | the '70s–'90s | the seventies to nineties
de | 70er-90er, die 2000er | siebziger bis neunziger die zweitausender
es | los 80s y 90's | los ochenta y noventa
fr-fr | les 90s | les années quatre vingt dix
fr-fr | en 30s | en trente secondes
ru | 1990-е | тысяча девятьсот девяностые
ru | в 90-х гг., 20-е место | в девяностых годах двадцатое место
""",
    "addresses": """
en-us | 40 W Elm Ct | forty west elm court
en-us | a 40 W bulb | a forty watt bulb
en-us | 221B Oak Ave NW, Ste 4 | two twenty one b oak avenue northwest suite four
en-us | Troy, NY 02180 | troy new york zero two one eight zero
de | Goethestr 12, 01067 Dresden | goethestraße zwölf null eins null sechs sieben dresden
es | Pza. Mayor s/n, 3º B | plaza mayor sin número tercero b
fr-fr | 5 pl. Vendôme | cinq place vendôme
ru | Квартира 3-б | квартира три бэ
ru | д. 5г, стр. 1 | дом пять гэ строение один
""",
    "Chinese": """
cmn | 1999年 | 一九九九 年
cmn | 增长了8% | 增 长 了 百分之八
cmn | 105个, 2小时, 10010 | 一百零五 个 两 小 时 一万零一十
cmn | 5-10% | 百分之五 到 百分之十
yue | 1999年, 8% | 1 9 9 9 年 百分之 8
""",
}
CASES = [
    pytest.param(*row.split(" | "), id=f"{kind}: {row.split(' | ')[1]}")
    for kind, rows in KINDS.items()
    for row in rows.strip().split("\n")
]


def ipa(text, language="en-us"):
    return re.sub("[ˈˌ/]", "", " ".join(list(front_end(language).show(text))[1::2]))


@pytest.mark.parametrize(("language", "text", "reading"), CASES)
def test_it_is_read_as_a_person_would(language, text, reading):
    sentences = list(front_end(language).show(text))[::2]
    assert re.sub("[.,]", "", " // ".join(sentences)).replace("-", " ").lower() == reading


@pytest.mark.parametrize(
    ("language", "text", "sounds"),
    [
        ("en-us", "The NBAE form", "ɛnbiːeɪiː"),
        ("en-us", "IAEA", "aɪeɪiːeɪ"),
        ("en-us", "AAAS", "eɪeɪeɪɛs"),
        ("en-us", "See FAQs", "ɛfeɪkjuːz"),
        ("en-us", "Enable IPv6", "aɪpiːviː sɪks"),
        ("en-us", "PDFs at the YMCA", "piːdiːɛfs"),
        ("en-us", "PDFs at the YMCA", "waɪɛmsiːeɪ"),
        ("en-us", "NASA sent GIFs", "næsɐ sɛnt gɪfs"),
        ("en-us", "WORLD OF STRENGTH", "wɜːld ʌv stɹɛŋθ"),
        ("en-us", "THursday", "θɜːzdeɪ"),
        ("de", "ÖPNV", "øːpeːɛnfaʊ"),
        ("es", "ONGs", "oɛnexes"),
        ("fr-fr", "PME", "peɛmə"),
        ("ru", "МГУ", "ɛmgɛu"),
    ],
)
def test_no_letter_is_lost_and_no_word_is_spelt(language, text, sounds):
    assert sounds in ipa(text, language)


def test_capitals_that_start_a_words_parts_are_kept():
    text = "YouTube iPhone McDonald XMLParser macOS"
    assert next(front_end("en-us").show(text)) == text + "."


def test_arabic_keeps_its_word_when_stretched_and_its_two_dental_fricatives():
    assert ipa("كتـــاب", "ar") == ipa("كتاب", "ar")
    assert (ipa("نَظَرَ", "ar"), ipa("نَذَرَ", "ar")) == ("naðˤara", "naðara")


def test_hebrew_is_not_spelt_out_for_its_points():
    assert ipa("שָׁלוֹם", "he") == ipa("שלום", "he")


@pytest.mark.parametrize(
    ("language", "text", "rises"),
    [
        ("en-us", "When you arrive, will you call?", True),
        ("en-us", "When the bell rings, do we go?", True),
        ("en-us", "Is what he said true?", True),
        ("en-us", "Did you see the man, who was here?", True),
        ("en-us", "When you arrive, what will you do?", False),
        ("en-us", "Where are you going, John?", False),
        ("en-us", "And at what time?", False),
        ("fr-fr", "Est-ce que tu viens ?", True),
        ("fr-fr", "Quand tu arrives, tu m'appelles ?", True),
        ("fr-fr", "Qu'est-ce que tu veux ?", False),
        ("fr-fr", "D'où viens-tu ?", False),
        ("de", "Weißt du, wo er wohnt?", True),
        ("de", "Wenn du kommst, was machen wir?", False),
        ("es", "¿Sabes dónde vive?", True),
        ("es", "¿Y por qué no viene?", False),
    ],
)
def test_only_a_question_for_yes_or_no_rises(rising, language, text, rises):
    raised, plain = (rising(language).trajectories(text, question_rise=on).log_f0 for on in (True, False))
    assert np.array_equal(raised, plain, equal_nan=True) != rises


@pytest.fixture(scope="module")
def rising(voice, reading_in):
    parts = voice._parts
    steep = type(voice)(replace(parts, synthesis=replace(parts.synthesis, question_rise=12)))
    return cache(lambda language: reading_in(language, steep))


@pytest.mark.parametrize(
    ("language", "text", "remedy"),
    [
        ("th", "สวัสดี ครับ", "--language letters"),
        ("ja", "日本です。東京です。", "kana"),
        ("ko", "韓國 사람", "Hangul"),
    ],
)
def test_what_espeak_cannot_read_gets_one_warning_with_the_remedy(language, text, remedy, caplog):
    reader = FrontEnd(language)
    sounds = "".join(list(reader.show(text))[1::2])
    reader.transcribe(text)
    assert len(caplog.messages) == 1 and remedy in caplog.text and "lexicon" in caplog.text
    assert "tʃˈaɪniːz" not in sounds


def test_kanji_in_a_lexicon_are_read_without_a_warning(tmp_path, caplog):
    (tmp_path / "my.txt").write_text("日本\t~にほん\n", encoding="utf-8")
    lines = list(FrontEnd("ja").show("日本", lexicon=tmp_path / "my.txt"))
    assert lines[1] == list(front_end("ja").show("にほん"))[1] and not caplog.messages


def test_a_long_line_of_ssml_without_a_space_is_read(tmp_path, command):
    (tmp_path / "long.xml").write_text(f"<speak>one{'<!--remark-->' * 16_000}<s>two</s></speak>")
    status, out, _ = command("say", "--show-text", "--file", tmp_path / "long.xml")
    assert (status, out.split("\n")[::2]) == (0, ["one.", "two.", ""])


def test_an_argument_keeps_its_accents_in_an_ascii_locale():
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    status, out, _ = finish(start("say", "--show-text", "café", env=os.environ | ascii_only))
    assert (status, out.split("\n")[0]) == (0, "café.")
