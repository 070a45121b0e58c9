"""Writes the names of months, days, currencies and units for each shipped language, from Unicode's CLDR.

Run it when a language is added, and commit the result, so that building needs no Babel.
"""

from collections.abc import Iterator
from pathlib import Path

from babel import Locale
from babel.core import get_cldr_version
from babel.numbers import get_currency_name
from babel.units import format_unit

FOLDER = Path(__file__).parents[1] / "src/cpp/engine/text/languages/cldr"
# A count for each form of a noun, in the order of the language's `list plural`.
COUNTS = {"en": (1, 2), "de": (1, 2), "es": (1, 2), "fr": (1, 2), "ru": (1, 2, 5, 1.5)}
CURRENCIES = """
USD,US$ EUR GBP JPY CNY,RMB INR RUB UAH KRW CHF CAD,CA$,C$ AUD,AU$,A$ NZD,NZ$ HKD,HK$ SGD,S$ MXN,MX$ BRL,R$
ARS CLP SEK NOK DKK PLN,zł CZK,Kč HUF ZAR ILS,₪ THB,฿ VND,₫ NGN,₦ KZT,₸ AED
"""
UNITS = """
kilometer km; meter m; centimeter cm; millimeter mm; micrometer µm μm; nanometer nm; mile mi; yard yd yds;
foot ft; square-kilometer km² km2; square-meter m² m2; square-centimeter cm² cm2; square-foot ft²;
square-mile mi²; hectare ha; cubic-meter m³ m3; cubic-centimeter cm³ cm3; liter l L; deciliter dl;
centiliter cl; milliliter ml mL; gallon gal; kilogram kg Kg KG; gram g; milligram mg; microgram µg μg mcg;
pound lb lbs; ounce oz; hour h; minute min; second s; millisecond ms; microsecond µs μs; nanosecond ns;
kilometer-per-hour km/h kph kmh; meter-per-second m/s; mile-per-hour mph MPH; meter-per-square-second m/s²;
mile-per-gallon mpg; celsius °C ºC; fahrenheit °F ºF; degree °; hertz Hz; kilohertz kHz; megahertz MHz;
gigahertz GHz; watt W; kilowatt kW; megawatt MW; gigawatt GW; milliwatt mW; kilowatt-hour kWh; horsepower
hp; volt V; milliampere mA; ohm Ω; joule J; kilojoule kJ; kilocalorie kcal; calorie cal; hectopascal hPa;
kilopascal kPa; megapascal MPa; millibar mbar; millimeter-ofhg mmHg; kilobyte kB KB; megabyte MB; gigabyte
GB; terabyte TB; petabyte PB; kilobit kbit; megabit Mbit Mb; gigabit Gbit Gb; pixel px; megapixel MP
"""
FEMININE = {
    "de": (
        "Meile",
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


def lines(language: str) -> Iterator[str]:
    locale, counts = Locale.parse(language), COUNTS[language]
    yield f"# Written by scripts/write_cldr_names.py from the Unicode CLDR, version {get_cldr_version()}."
    yield "# Copyright Unicode, Inc., under the Unicode License v3: https://www.unicode.org/license.txt"
    months = locale.months["format"]
    yield from ["", "numbers month-name:", *(f"{n} = {name}" for n, name in months["wide"].items()), "13 ="]
    for kind, names in (("month", months), ("weekday", locale.days["format"])):
        yield from ["", f"list {kind}:", ", ".join(names["wide"].values()), "", f"list short-{kind}:"]
        for number, name in names["wide"].items():
            if (short := names["abbreviated"][number].rstrip(".")) != name:
                yield f"{short}., {short} = {name}"
    yield from ["", "exact list currency:"]
    for keys in (group.split(",") for group in CURRENCIES.split()):
        yield entry(language, keys, [get_currency_name(keys[0], count, locale) for count in counts])
    yield from ["", "exact list unit:"]
    for name, *keys in map(str.split, UNITS.split(";")):
        unit = next(u for u in sorted(Locale("en")._data["unit_patterns"]) if u.partition("-")[2] == name)
        if language == "ru" and not (own := format_unit(1, unit, "short", "", locale)[1:].strip()).isascii():
            keys.append(" ".join(own.split()))
        names = [format_unit(count, unit, "long", locale=locale).lstrip("0123456789,.") for count in counts]
        yield entry(language, keys, names)


if __name__ == "__main__":
    for code in COUNTS:
        (FOLDER / f"{code}.cldr.txt").write_text("\n".join(lines(code)) + "\n", encoding="utf-8")
