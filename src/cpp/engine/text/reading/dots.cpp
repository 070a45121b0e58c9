#include "engine/text/reading/dots.h"

#include <algorithm>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

// As in "U.S" and "Ph.D".
bool is_dotted(std::u32string_view word) {
  std::size_t run = 0;
  for (const char32_t sign : word) {
    if (sign == '.' ? run != 1 && run != 2 : !unicode::is_letter(sign)) return false;
    run = sign == '.' ? 0 : run + 1;
  }
  return run == 1 && word.size() > 1;
}

}  // namespace

bool takes_a_dot(std::u32string_view word, const LanguageRules& language) {
  if (std::all_of(word.begin(), word.end(), unicode::is_digit)) {
    return word.size() < 3 && language.look_up("dotted-ordinals", language.base);
  }
  const std::u32string small = unicode::lower(word), capitals = unicode::upper(word);
  if (is_dotted(word) || language.look_up("dotted", unicode::encode(small))) return true;
  if (word.size() == 1 && unicode::is_upper(word[0])) return !among(word[0], U"IЯ");
  return word.size() <= 3 && std::all_of(word.begin(), word.end(), unicode::is_letter) && small != capitals &&
         capitals != word && std::none_of(small.begin(), small.end(), is_vowel_letter);
}

bool ends_sentence(Matcher& matcher, std::size_t dot, std::string_view tag) {
  if (tag == "open") return false;
  Atoms& atoms = matcher.atoms;
  std::size_t next = dot + 1;
  while (next < dot + 4 && atoms[next].kind == Atom::kSign && among(atoms[next].sign, U"\"'“”‘«»„()¿¡"))
    ++next;
  const Atom& atom = atoms[next];
  if (!atom.is_text()) return atom.kind != Atom::kBreak;
  if (!atom.capital || atoms.touches(next - (next > dot + 1 && atoms[next - 1].gap != Atom::kTouching)))
    return false;
  const bool initial = atom.length == 1 && atoms.touches(next + 1) && atoms[next + 1].is(".");
  return tag == "last" || (!initial && (!atom.capitals || atom.length == 1) && matcher.is_in("opener", next));
}

}  // namespace spssx::reading
