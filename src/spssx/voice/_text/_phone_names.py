"""Phones' names in labels: IPA spelt in ASCII letters and digits, so that any HTS engine can carry them.

A lowercase letter stands for itself, a capital opens a two-character code, and `Q` opens five hexadecimal
digits. Voices store these names, so a code never changes.
"""

import re
from functools import lru_cache

_TABLE = """
ɑAa æAe ɐAh ɒAo əAx ɚAr ɛEh ɜEr ɝEx ɘEe ɞEo ɪIh ɨIx ᵻIy ɔOh øOe œOa ɶOx ɵOb ɤOu ʊUh ʌUa ʉUx ɯUu ʏYh
βBh ɓBi ʙBr çCh ɕCj ðDh ɖDr ɗDi ɸFh ɣGh ɢGq ɠGi ʔGs ɦHh ħHp ʕHv ɥHw ʝJh ɟJd ʄJi xKh χKq ɫLd ɬLh ɮLz ɭLr ʎLj
ɱMf ɰMw ŋNg ɲNj ɳNr ɴNq ɹRr ɾRt ɽRd ɻRx ʁRh ʀRq ɺRl ʃSh ʂSr θTh ʈTr ʋVh ʍWh ʒZh ʐZr ʑZj
ːXl ʲXj ʰXh ʷXw ˤXp ʼXe \u0303Xn \u0329Xs \u032aXd \u0325Xv \u032fXg
"""
_CODES = {entry[0]: entry[1:] for entry in _TABLE.split()}
_SYMBOLS = {code: symbol for symbol, code in _CODES.items()}


@lru_cache(maxsize=4096)
def name_of(ipa: str) -> str:
    return "".join(_CODES.get(sign) or (sign if "a" <= sign <= "z" else f"Q{ord(sign):05x}") for sign in ipa)


def ipa_of(name: str) -> str:
    def symbol(code: re.Match[str]) -> str:
        return chr(int(code[1], 16)) if code[1] else _SYMBOLS.get(code[0], code[0])

    return re.sub(r"Q([0-9a-f]{5})|[A-Z][a-z]", symbol, name)
