"""Writes the names of months, days, currencies and units for each shipped language, from Unicode's CLDR.

A language with no rules of its own gets only what its amounts of money need.

Run it when a language is added, and commit the result, so that building needs no Babel.
"""

from collections.abc import Callable, Iterator
from pathlib import Path

from babel import Locale
from babel.core import get_cldr_version
from babel.numbers import format_compact_decimal, get_currency_name
from babel.units import format_unit

FOLDER = Path(__file__).parents[1] / "src/cpp/engine/text/languages/cldr"
# A count for each form of a noun, in the order of the language's `list plural`.
COUNTS = {"en": (1, 2), "de": (1, 2), "es": (1, 2), "fr": (1, 2), "ru": (1, 2, 5, 1.5)}
CURRENCIES = """
USD,US$,U$S EUR GBP JPY CNY,RMB INR,₹ RUB,₽ UAH,₴ KRW,₩ CHF CAD,CA$,C$ AUD,AU$,A$ NZD,NZ$ HKD,HK$ SGD,S$
MXN,MX$ BRL,R$ ARS CLP SEK NOK DKK PLN,zł CZK,Kč HUF ZAR ILS,₪ THB,฿ VND,₫ NGN,₦ KZT,₸ AED CRC,₡ PYG,₲ TRY,₺
PHP,₱ GHS,₵ LAK,₭ MNT,₮ AZN,₼ GEL,₾ BDT,৳ AMD,֏ KHR,៛ TWD,NT$ IDR,Rp MYR DOP,RD$ COP,COL$ PEN UYU BOB GTQ
RON BGN ISK EGP SAR QAR PKR KES MAD BYN RSD
"""
# Before a number these are more often something else, as in "PHP 8", so they count only after one.
ONLY_AFTER = "CRC TRY PHP GEL AMD DOP COP PEN BOB RON SAR MAD"
# In small letters these are words.
ONLY_CAPITALS = "TRY GEL PEN BOB RON MAD COP ARS"
SIGNS = "USD,$,US$ EUR,€ GBP,£ JPY,¥ INR,₹ RUB,₽ UAH,₴ KRW,₩ TRY,₺ ILS,₪ VND,₫ BRL,R$ PLN,zł CHF CNY"
UNITS = """
kilometer km Km KM; meter m; centimeter cm; millimeter mm; micrometer µm μm; nanometer nm; mile mi; yard yd
yds; foot ft; square-kilometer km²; square-meter m²; square-centimeter cm²; square-foot ft²; square-inch
in²; square-yard yd²; square-mile mi²; hectare ha; cubic-kilometer km³; cubic-meter m³; cubic-centimeter
cm³; cubic-foot ft³; cubic-inch in³; cubic-yard yd³; cubic-mile mi³; liter l L; deciliter dl; centiliter cl;
milliliter ml mL; gallon gal; kilogram kg Kg KG; gram g; milligram mg; microgram µg μg mcg; pound lb lbs;
ounce oz; hour h; minute min; second s; millisecond ms; microsecond µs μs; nanosecond ns; kilometer-per-hour
km/h kph kmh; meter-per-second m/s; mile-per-hour mph MPH; meter-per-square-second m/s²; mile-per-gallon
mpg; celsius °C ºC °c; fahrenheit °F ºF °f; degree °; hertz Hz hz; kilohertz kHz khz; megahertz MHz mhz;
gigahertz GHz ghz; watt W; kilowatt kW kw; megawatt MW; gigawatt GW; milliwatt mW; kilowatt-hour kWh kwh;
horsepower hp; volt V; milliampere mA; ohm Ω; joule J; kilojoule kJ; kilocalorie kcal; calorie cal;
hectopascal hPa; kilopascal kPa; megapascal MPa; millibar mbar; millimeter-ofhg mmHg; kilobyte kB KB kb;
megabyte MB mb; gigabyte GB gb; terabyte TB tb; petabyte PB; kilobit kbit; megabit Mbit Mb; gigabit Gbit Gb;
pixel px; megapixel MP
"""
PLAIN_POWERS = {"²": ("2", "^2"), "³": ("3", "^3")}
FEMININE = {
    "de": (
        "Meile",
        "meile",
        "Stunde",
        "Minute",
        "sekunde",
        "Sekunde",
        "Unze",
        "Gallone",
        "alorie",
        "stunde",
        "Krone",
        "Rupie",
    ),
    "es": ("a",),
    "fr": ("heure", "minute", "seconde", "livre", "once", "calorie", "couronne", "roupie"),
    "ru": ("а", "я"),
}


def entry(language: str, keys: list[str], names: list[str]) -> str:
    names = [" ".join(name.split()) for name in names]
    # A gender is the noun's, which stands first in a unit and may follow an adjective in a currency.
    nouns = names[0].split()
    noun = nouns[-1] if language == "de" and "pro" not in nouns else nouns[0]
    feminine = noun.endswith(FEMININE.get(language, ()))
    if language in ("es", "fr"):  # after "million"
        names.append(("d'" if language == "fr" and names[1][0] in "aeiouh" else "de ") + names[1])
    return f"{', '.join(dict.fromkeys(keys))} = {'|'.join(names)}{' @feminine' * feminine}"


def currency_lists(currencies: str, line_of: Callable[[list[str], str], str]) -> Iterator[str]:
    anywhere, after = [], []
    for code, *signs in (group.split(",") for group in currencies.split()):
        codes = [code] if code in ONLY_CAPITALS.split() else [code, code.lower(), code.title()]
        if code not in ONLY_AFTER.split():
            anywhere.append(line_of(codes + signs, code))
            continue
        after.append(line_of(codes, code))
        if signs:
            anywhere.append(line_of(signs, code))
    yield from ["", "exact list currency:", *anywhere, "", "exact list currency-after:", *after]


def money_lines(language: str) -> Iterator[str]:
    locale = Locale.parse("zh" if language == "cmn" else language)
    # The last form is that of a count of 5, which also follows a word such as "million".
    counts = list({locale.plural_form(n): n for n in (1, 2, 11)}.items())
    counts = [(form, n) for form, n in counts if form != locale.plural_form(5)] + [(locale.plural_form(5), 5)]
    number_of = {form: number for number, (form, _) in enumerate(counts, 1)}

    def form_of(count: int) -> int:
        return number_of.get(locale.plural_form(count), len(counts))

    yield from ["", "list plural:"]
    for number in range(1, len(counts) + 1):
        # Each key is needed only where a shorter one, or none, would give another form.
        keys = [f"*{n}" for n in range(10) if form_of(120 + n) == number != len(counts)]
        keys += [f"*{n:02}" for n in range(100) if form_of(100 + n) == number != form_of(120 + n % 10)]
        keys += [str(n) for n in range(100) if form_of(n) == number != form_of(100 + n)]
        keys += ["other"] * (number == len(counts))
        if keys:
            yield f"{', '.join(keys)} = {number}"
    large = (n * 10**power for power in range(3, 13) for n in (1, 2, 5))
    words = (
        format_compact_decimal(n, format_type="long", locale=locale).strip("0123456789 \xa0") for n in large
    )
    scales = [" ".join(word.split()) for word in dict.fromkeys(words) if word and word[0] not in ".,"]
    yield from ["", "list scale:", ", ".join(scales)]

    def line_of(keys: list[str], code: str) -> str:
        return f"{', '.join(keys)} = {'|'.join(get_currency_name(code, n, locale) for _, n in counts)}"

    yield from currency_lists(SIGNS, line_of)


def lines(language: str) -> Iterator[str]:
    locale, counts = Locale.parse(language), COUNTS[language]
    months = locale.months["format"]
    yield from ["", "numbers month-name:", *(f"{n} = {name}" for n, name in months["wide"].items()), "13 ="]
    for kind, names in (("month", months), ("weekday", locale.days["format"])):
        yield from ["", f"list {kind}:", ", ".join(names["wide"].values()), "", f"list short-{kind}:"]
        for number, name in names["wide"].items():
            if (short := names["abbreviated"][number].rstrip(".")) != name:
                yield f"{short}., {short} = {name}"
    yield from currency_lists(
        CURRENCIES,
        lambda keys, code: entry(language, keys, [get_currency_name(code, n, locale) for n in counts]),
    )
    yield from ["", "exact list unit:"]
    for name, *keys in map(str.split, UNITS.split(";")):
        unit = next(u for u in sorted(Locale("en")._data["unit_patterns"]) if u.partition("-")[2] == name)
        if language == "ru" and not (own := format_unit(1, unit, "short", "", locale)[1:].strip()).isascii():
            keys.append(" ".join(own.split()))
        keys += [key[:-1] + plain for key in keys for plain in PLAIN_POWERS.get(key[-1], ())]
        names = [format_unit(count, unit, "long", locale=locale).lstrip("0123456789,.") for count in counts]
        yield entry(language, keys, names)


if __name__ == "__main__":
    header = [
        f"# Written by scripts/write_cldr_names.py from the Unicode CLDR, version {get_cldr_version()}.",
        "# Copyright Unicode, Inc., under the Unicode License v3: https://www.unicode.org/license.txt",
    ]
    # espeak-ng cannot read the kanji in Japanese names.
    others = {"cmn", *(path.stem for path in (FOLDER.parent / "signs").glob("*.txt"))} - {"ja"}
    for code in [*COUNTS, *sorted(others)]:
        body = lines(code) if code in COUNTS else money_lines(code)
        (FOLDER / f"{code}.cldr.txt").write_text("\n".join([*header, *body]) + "\n", encoding="utf-8")
