#include "engine/text/reading/pieces.h"

#include <utility>

#include "engine/text/reading/capitals.h"
#include "engine/text/reading/dots.h"
#include "engine/text/reading/signs.h"
#include "engine/text/rules/saying.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kLongestListed = 64, kLanguageReach = 12;  // atoms

const LanguageRules& rules_of(const Atom& atom) { return *atom.language->rules; }

// As in "π" and "μm", unless it stands among Greek words.
bool is_greek_sign(const Atom& atom) { return atom.length <= 2 && unicode::script(atom.sign) == "Greek"; }

Piece piece_of(std::size_t start, std::size_t end, std::vector<Reading> words) {
  Piece piece;
  piece.start = start, piece.end = end, piece.read = true;
  piece.words = std::move(words);
  return piece;
}

std::vector<Piece> unread(std::size_t start, std::size_t end) {
  std::vector<Piece> pieces(end - start);
  for (Piece& piece : pieces) piece.start = start, piece.end = ++start;
  return pieces;
}

// espeak-ng cuts an emoji's name short unless it stands alone. It knows no skin tones within one, and of
// joined ones only people and flags.
std::vector<Reading> picture_words(const Atom& atom) {
  std::vector<std::u32string> parts(1), tones;
  const bool known = among(atom.sign, U"👨👩🏳");
  for (const char32_t sign : unicode::decode(atom.text)) {
    if (sign >= 0x1F3FB && sign <= 0x1F3FF) {
      tones.emplace_back(1, sign);
    } else if (sign == 0x200D && !known) {
      parts.emplace_back();
    } else if (sign < 0xE0000) {
      parts.back() += sign;
    }
  }
  parts.insert(parts.end(), tones.begin(), tones.end());
  std::vector<Reading> words;
  for (const std::u32string& part : parts) {
    if (!part.empty()) words.push_back({unicode::encode(part), "", false});
  }
  return words;
}

}  // namespace

bool PieceFinder::parts(std::size_t place) {
  const Atom& atom = atoms_[place];
  if (atom.kind != Atom::kSign || atom.manner == Manner::kAddress) return false;
  const auto digits = [&](std::size_t at) { return atoms_[at].kind == Atom::kDigits; };
  const bool in_number = among(atom.sign, U",–") && !rules_of(atom).has_numbers &&
                         atom.gap == Atom::kTouching && digits(place - 1) && atoms_.touches(place + 1) &&
                         digits(place + 1);
  return atom.length > 1 || (parts_words(atom.sign) && !in_number);
}

Mark PieceFinder::mark_of(const Atom& atom) const {
  if (atom.sign == ';' && (rules_of(atom).code == "el" || rules_of(atom).code == "grc"))
    return Mark::kQuestion;
  return atom.sign == '.' && atom.length > 1 ? Mark::kDash : Mark(unicode::break_strength(atom.sign));
}

bool PieceFinder::is_named(const Atom& atom) const {
  if (atom.kind != Atom::kSign || unicode::major_category(atom.sign) == 'C') return false;
  const LanguageRules& language = rules_of(atom);
  if (atom.manner == Manner::kAddress) {
    return language.look_up("sign", unicode::encode(atom.sign)) || language.look_up("operator", atom.text);
  }
  return punctuation_ >= 3 || (punctuation_ >= 1 && language.look_up("some-punctuation", atom.text)) ||
         (punctuation_ == 2 && language.look_up("most-punctuation", atom.text));
}

const SpokenLanguage& PieceFinder::declared(const Atom& atom) const {
  return atom.styled && atom.styled->style.language ? *atom.styled->style.language : language_;
}

void PieceFinder::set_language(std::size_t start, std::size_t end, const SpokenLanguage& language) {
  for (std::size_t place = start; place < end; ++place) {
    Atom& atom = atoms_.held[place - atoms_.dropped];
    if (std::exchange(atom.language, &language) != &language) atom.traits = language.rules->traits_of(atom);
  }
}

// Numbers and signs have no script, so they take the language of the words around them. Chinese characters
// among kana are Japanese.
void PieceFinder::choose_language(std::size_t place) {
  const Atom& atom = atoms_[place];
  const SpokenLanguage& usual = declared(atom);
  const auto is_near = [&](std::size_t at) {
    const Atom& other = atoms_[at];
    return at + kLanguageReach > place && at < place + kLanguageReach && other.is_text() &&
           &declared(other) == &usual;
  };
  if (is_han(atom.sign) && atom.language != &usual) {
    // A spaced word in a third script parts two quotations, which need not be in one language.
    const auto is_same_passage = [&](std::size_t at) {
      const Atom& other = atoms_[at];
      return is_near(at) && (other.kind != Atom::kWord || is_unspaced(other.sign) || atoms_.touches(at));
    };
    for (const std::size_t step : {Matcher::kNo, std::size_t(1)}) {
      std::size_t at = place + step;
      while (is_same_passage(at) && !is_kana(atoms_[at].sign)) at += step;
      if (is_same_passage(at)) return set_language(place, place + 1, *atoms_[at].language);
    }
  }
  const auto is_word = [&](std::size_t at) {
    return atoms_[at].kind == Atom::kWord && !is_greek_sign(atoms_[at]);
  };
  if (is_word(place) || !is_spoken(atom.sign) || atom.manner != Manner::kText) return;
  const auto is_within = [&](std::size_t at) {
    return is_near(at) && (mark_of(atoms_[at]) < Mark::kPeriod || atoms_.touches(at + 1));
  };
  std::size_t start = place, end = place;
  while (is_within(start - 1) && !is_word(start - 1)) --start;
  const SpokenLanguage* before = is_within(start - 1) ? atoms_[start - 1].language : nullptr;
  if (before == &usual && !is_greek_sign(atom)) return;
  while (is_within(end) && !is_word(end)) ++end;
  const SpokenLanguage* after = is_within(end) ? atoms_[end].language : nullptr;
  if (atoms_.starved) return;
  if (before && after && before != after) {
    const bool greek_follows = is_greek_sign(atom) && unicode::script(atoms_[end].sign) == "Greek";
    set_language(place, end, greek_follows ? *after : usual);
  } else {
    set_language(place, end, before ? *before : after ? *after : usual);
  }
}

// Where the written word that starts here ends, if a lexicon has it; else 0.
std::size_t PieceFinder::listed_end(std::size_t place, const SpokenLanguage& language) {
  const auto is_listed = [&](const std::string& text) { return language.lexicons.find(text).has_value(); };
  std::string text, written;
  std::size_t end = 0, size = 0, written_size = 0;
  const bool han = is_han(atoms_[place].sign);
  if (han && !language.rules->is_foreign(atoms_[place])) return 0;
  for (std::size_t at = place; at == place || (atoms_.touches(at) && !parts(at)); ++at) {
    if (at == place + kLongestListed || is_han(atoms_[at].sign) != han) break;
    text += atoms_[at].text, written += atoms_[at].written;
    if (han && is_listed(text)) return at + 1;
    if (is_spoken(atoms_[at].sign)) end = at + 1, size = text.size(), written_size = written.size();
  }
  text.resize(size), written.resize(written_size);
  return is_listed(text) || (written != text && is_listed(written)) ? end : 0;
}

// The longest that starts here. The next word is waited for only while some phrase goes on.
std::optional<Piece> PieceFinder::listed_phrase(std::size_t place, const Lexicons& lexicons) {
  std::optional<Piece> longest;
  std::string text;
  bool several = false;
  for (std::size_t at = place; at < place + kLongestListed && atoms_[at].is_text(); ++at) {
    text += atoms_[at].text;
    const bool touched = atoms_.touches(at + 1);
    const bool ends_word = !touched || !atoms_[at + 1].is_alphanumeric();
    if (several && ends_word && lexicons.find(text)) {
      longest = piece_of(place, at + 1, {{text, "", false}});
      longest->alone = true;
    }
    if (touched) continue;
    if (!lexicons.begins_phrase(text)) break;
    text += ' ';
    several = true;
  }
  return longest;
}

// Empty if the language's lexicons have nothing that starts here. `by_rule` ends what would be read
// otherwise.
std::vector<Piece> PieceFinder::by_lexicon(std::size_t place, const SpokenLanguage& language,
                                           const Piece& by_rule) {
  if (language.lexicons.empty()) return {};
  std::vector<Piece> listed;
  if (const auto phrase =
          language.lexicons.has_phrases() ? listed_phrase(place, language.lexicons) : std::nullopt) {
    listed = {*phrase};
  } else if (const std::size_t end = listed_end(place, language)) {
    // The lexicon says how the word sounds; a rule may still know that the dot after it is its own.
    listed = unread(place, end + (by_rule.own_dot && by_rule.end == end + 1));
    if (listed.back().end > end) {
      listed.back().own_dot = true;
      listed.back().mark = by_rule.mark;
    }
  }
  if (!listed.empty() && !atoms_.starved) set_language(place, listed.back().end, language);
  return listed;
}

std::vector<Piece> PieceFinder::by_rules(Matcher& matcher, std::uint32_t name, std::size_t place,
                                         bool apart) {
  const Traits traits = atoms_[place].traits;
  Match match;
  for (const Rule& rule : matcher.language.sections[name].rules) {
    if ((rule.starts & traits).none()) continue;
    if (atoms_.starved) break;
    if (!matcher.match(rule, place, apart, match) || match.end == place) continue;
    if (rule.keeps) return unread(place, match.end);
    Saying saying(matcher);
    if (!saying.say(match)) continue;
    std::vector<Piece> pieces;
    auto said = saying.words.begin();
    for (const Saying::Pause& pause : saying.pauses) {
      const auto until = saying.words.begin() + Index(pause.words);
      if (pause.place <= place || pause.place >= match.end || until <= said) continue;
      pieces.push_back(piece_of(place, pause.place, {said, until}));
      pieces.back().mark = Mark::kComma;
      said = until;
      place = pause.place;
      while (place + 1 < match.end && (!is_spoken(atoms_[place].sign) || atoms_[place].is("/"))) ++place;
    }
    Piece& last = pieces.emplace_back(piece_of(place, match.end, {said, saying.words.end()}));
    if (!saying.pauses.empty() && saying.pauses.back().words == saying.words.size()) last.mark = Mark::kComma;
    last.own_dot = atoms_[match.end - 1].is(".") && match.end - 1 > match.start;
    if (last.own_dot && ends_sentence(matcher, match.end - 1, saying.tag_of(match)))
      last.mark = Mark::kPeriod;
    return pieces;
  }
  return {};
}

Piece PieceFinder::named(Matcher& matcher, std::size_t place) {
  const Atom& atom = atoms_[place];
  Saying saying(matcher);
  if (atom.kind == Atom::kPicture && !matcher.language.look_up("sign", atom.text)) {
    Piece piece = piece_of(place, place + 1, picture_words(atom));
    piece.alone = true;
    return piece;
  }
  saying.spell(atom);
  Piece piece = piece_of(place, place + 1, std::move(saying.words));
  const bool inside = !parts(place) && atoms_.touches(place + 1) && atoms_[place + 1].is_alphanumeric();
  if (atom.manner == Manner::kText && !inside) piece.mark = mark_of(atom);
  return piece;
}

Piece PieceFinder::as_written(Matcher& matcher, std::size_t place, const std::vector<Piece>& word) {
  Piece piece = unread(place, place + 1)[0];
  const Atom& atom = atoms_[place];
  piece.alone = is_han(atom.sign);
  if (atom.kind == Atom::kWord && matcher.language.is_foreign(atom)) {
    piece.script = unicode::script(atom.sign), piece.alone = piece.read = true;
    const auto goes_on = [&](std::size_t at) {
      return atoms_.touches(at) && atoms_[at].kind == Atom::kWord && matcher.language.is_foreign(atoms_[at]);
    };
    while (piece.end < place + kLongestListed && goes_on(piece.end)) ++piece.end;
  }
  if (!atom.is(".") || word.empty() || atom.gap != Atom::kTouching || word.back().read) return piece;
  if (atoms_.touches(place + 1) && is_spoken(atoms_[place + 1].sign)) return piece;
  std::string text;
  for (std::size_t at = word[0].start; at < place; ++at) {
    if (!text.empty() || is_spoken(atoms_[at].sign)) text += atoms_[at].text;
  }
  const std::u32string signs = unicode::decode(text);
  if (signs.empty() || !takes_a_dot(signs, matcher.language)) return piece;
  piece.own_dot = true;
  // A title, or an initial within a name, leads on to the next line.
  const Atom& before = atoms_[word[0].start - 1];
  const bool name =
      signs.size() == 1 ? before.capital || before.is(".") || atoms_[place - 1].first : !among('.', signs);
  if (!(name && atoms_[place + 1].kind == Atom::kLineEnd) && ends_sentence(matcher, place, ""))
    piece.mark = Mark::kPeriod;
  return piece;
}

std::vector<Piece> PieceFinder::by_language(Matcher& matcher, std::size_t place,
                                            const std::vector<Piece>& word) {
  const Atom& atom = atoms_[place];
  const bool address = atom.manner == Manner::kAddress;
  std::vector<Piece> pieces;
  std::string_view asked = address       ? "address"
                           : atom.styled ? std::string_view(atom.styled->style.rules)
                                         : "";
  // "say-date-mdy" falls back on "say-date".
  for (; !asked.empty() && pieces.empty();
       asked = asked.substr(0, asked.find('-') == asked.npos ? 0 : asked.rfind('-'))) {
    pieces = by_rules(matcher, matcher.language.find(asked), place, false);
  }
  if (pieces.empty() && !address) pieces = by_rules(matcher, matcher.language.main_rules, place, true);
  if (!pieces.empty()) return pieces;
  Saying saying(matcher);
  if (const unsigned value = atom.numeral ? Matcher::roman_value(atom) : 0) {
    saying.say_number(std::to_string(value));
    return {piece_of(place, place + 1, std::move(saying.words))};
  }
  if (atom.kind == Atom::kDigits) {
    const std::size_t end = matcher.whole_end(place);
    const bool grouped = end != Matcher::kNo && end > place + 1;
    if (matcher.language.has_numbers || grouped)
      pieces = by_rules(matcher, matcher.language.find("number"), place, false);
    if (!pieces.empty()) return pieces;
    if (matcher.language.has_numbers) return {named(matcher, place)};
  }
  if (atom.kind == Atom::kPicture || is_named(atom)) return {named(matcher, place)};
  if (atom.kind == Atom::kWord && !matcher.language.is_foreign(atom)) {
    std::vector<Reading> words = read_capitals(matcher, place);
    if (!words.empty()) return {piece_of(place, place + 1, std::move(words))};
  }
  return {as_written(matcher, place, word)};
}

std::vector<Piece> PieceFinder::find(std::size_t place, const std::vector<Piece>& word) {
  choose_language(place);
  const Atom& atom = atoms_[place];
  Matcher matcher(rules_of(atom), atoms_, place);
  if (atom.manner == Manner::kPhonemes) {
    return {piece_of(place, place + 1, {{atom.text, atom.styled->style.ipa, false}})};
  }
  const bool key = atom.manner == Manner::kKey && (atom.length == 1 || atom.kind == Atom::kSign);
  if (atom.manner == Manner::kCharacters || key) return {named(matcher, place)};
  std::vector<Piece> pieces = by_language(matcher, place, word);
  bool starts_word = is_spoken(atom.sign);
  for (auto piece = word.rbegin(); starts_word && piece != word.rend(); ++piece) {
    starts_word = !is_spoken(atoms_[piece->start].sign);
  }
  if (!starts_word) return pieces;
  // A word in another script stays in the text's language if that one's lexicon has it.
  std::vector<Piece> listed = by_lexicon(place, declared(atom), pieces.back());
  if (listed.empty() && atom.language != &declared(atom))
    listed = by_lexicon(place, *atom.language, pieces.back());
  return listed.empty() ? pieces : listed;
}

}  // namespace spssx::reading
