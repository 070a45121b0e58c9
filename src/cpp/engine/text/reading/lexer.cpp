#include "engine/text/reading/lexer.h"

#include <utility>

#include "engine/text/reading/letters.h"
#include "engine/text/reading/signs.h"
#include "engine/wording.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kLongestChunk = 4000, kLongestCounted = 1000000, kLongestGap = 200,
                      kMostWaitingBookmarks = 100;
constexpr std::size_t kLongestPicture = 16;

bool is_flag_half(char32_t sign) { return sign >= 0x1F1E6 && sign <= 0x1F1FF; }

Atom::Kind kind_of(char32_t sign) {
  if (unicode::is_decimal(sign)) return Atom::kDigits;
  if (among(sign, U"ºª")) return Atom::kSign;
  if (unicode::is_letter(sign) || unicode::major_category(sign) == 'M') return Atom::kWord;
  return is_picture(sign) ? Atom::kPicture : Atom::kSign;
}

// Whether a letter belongs to the atom that has these signs so far. `next` follows it.
bool continues(const Atom& atom, const std::u32string& signs, const Letter& letter, char32_t next,
               char32_t third) {
  const char32_t sign = letter.sign, last = signs.back();
  if (atom.manner == Manner::kPhonemes) return true;
  if (letter.apart || letter.numeral != atom.numeral) return false;
  if (atom.kind == Atom::kDigits) return unicode::is_decimal(sign);
  if (atom.kind == Atom::kSign) return sign == last && among(sign, U"-.");
  if (atom.kind == Atom::kPicture) {
    const bool modifies = (sign >= 0x1F3FB && sign <= 0x1F3FF) || sign >= 0xE0020 || sign == 0x200D;
    const bool flag = signs.size() == 1 && is_flag_half(last) && is_flag_half(sign);
    return signs.size() < kLongestPicture && (modifies || flag || (last == 0x200D && is_picture(sign)));
  }
  if (sign == '\'') {
    const bool monarchs =
        next == 's' && !unicode::is_letter(third) && signs.find_first_not_of(U"IVX") == signs.npos;
    return unicode::is_letter(next) && !is_han(next) && !is_han(last) && !monarchs;
  }
  if (among(sign, U"\u200C\u200D")) return !is_han(last);
  return kind_of(sign) == Atom::kWord && !is_han(sign) && !is_han(last);
}

}  // namespace

const SpokenLanguage& Lexer::declared() const {
  return styled_ && styled_->style.language ? *styled_->style.language : language_;
}

void Lexer::finish(Atom& atom, std::u32string& signs) {
  bool marks = false, small = false;
  for (const char32_t sign : signs) marks |= sign >= 0x300, small |= unicode::is_lower(sign);
  if (marks) signs = unicode::nfc(signs);
  atom.sign = signs[0], atom.length = signs.size();
  atom.text = unicode::encode(signs);
  if (atom.kind == Atom::kWord) {
    const std::size_t elided = signs.find('\'') + 1;  // d'Henri
    atom.capital = unicode::is_upper(signs[0]) || (elided == 2 && unicode::is_upper(signs[elided]));
    atom.capitals = atom.capital && !small;
  }
  if (atom.kind == Atom::kDigits) {
    for (const char32_t digit : signs) atom.small += char('0' + unicode::digit_value(digit));
  } else {
    atom.small = unicode::encode(unicode::lower(signs));
  }
  if (atom.kind == Atom::kWord || atom.manner != Manner::kText) {
    const bool foreign = others_ && atom.manner == Manner::kText && atom.language->rules->is_foreign(atom);
    last_script_ = foreign ? others_->of_script(unicode::script(atom.sign), *atom.language) : nullptr;
  }
  if (last_script_) atom.language = last_script_;
  atom.traits = atom.language->rules->traits_of(atom);
  signs.clear();
}

Atom& Lexer::add(Atom::Kind kind) {
  Atom& atom = atoms_.held.emplace_back();
  atom.kind = kind;
  atom.gap = atom.is_text() ? gap_ : Atom::kSpace;
  atom.styled = styled_;
  atom.language = &declared();
  if (!atom.is_text()) last_script_ = nullptr;
  atom.manner = styled_ ? styled_->style.manner : Manner::kText;
  atom.bookmarks.swap(bookmarks_);
  atom.before.swap(before_);
  gap_ = atom.is_text() ? Atom::kTouching : Atom::kSpace;
  return atom;
}

void Lexer::flush(bool spaced) {
  const std::vector<Letter> letters = plain_letters(chunk_, *declared().rules);
  const auto sign_at = [&](std::size_t at) { return at < letters.size() ? letters[at].sign : 0; };
  const std::size_t first = atoms_.held.size();
  std::u32string signs;
  Atom* atom = nullptr;
  for (std::size_t at = 0; at < letters.size(); ++at) {
    const Letter& letter = letters[at];
    if (const auto& event = letter.glyph->event) {
      event->kind == Event::kStyle ? void(styled_ = event) : bookmarks_.push_back(event->bookmark);
    } else if (!letter.sign) {
      if (before_.size() < kLongestChunk) before_ += unicode::encode(letter.written);
      // A variation selector is part of what it follows.
      if (atom && letter.written >> 4 == 0xFE0) {
        atom->written += std::exchange(before_, ""), atom->end = letter.glyph->end;
      }
    } else {
      if (!atom || !continues(*atom, signs, letter, sign_at(at + 1), sign_at(at + 2))) {
        if (atom) finish(*atom, signs);
        if (atom && letter.apart) gap_ = Atom::kNewLine;  // like a space, but never between thousands
        atom = &add(kind_of(letter.sign));
        atom->start = letter.glyph->start, atom->numeral = letter.numeral;
      }
      signs += letter.sign;
      if (!before_.empty()) atom->written += std::exchange(before_, "");
      if (letter.written) atom->written += unicode::encode(letter.written);
      atom->end = letter.glyph->end;
    }
  }
  if (atom) {
    finish(*atom, signs);
    atom->spaced = spaced;
  }
  if (atoms_.held.size() > first + 2) find_addresses(atoms_.held, first, *declared().rules);
  if (spaced && gap_ == Atom::kTouching) gap_ = Atom::kSpace;
  if (bookmarks_.size() > kMostWaitingBookmarks) add(Atom::kBreak).seconds = -1;
  chunk_.clear();
  shown_ = false, hyphen_ = 0;
}

void Lexer::end_run() {
  if (run_ > kLongestWord && run_spoken_) {
    throw Error(where_ + " has a word of " + (run_ > kLongestCounted ? "over " : "") +
                grouped(Index(std::min(run_, kLongestCounted))) + " characters ('" +
                unicode::encode(run_head_) + "...'); the limit is " + grouped(kLongestWord) + ".");
  }
  run_ = 0, run_spoken_ = false;
  run_head_.clear();
}

void Lexer::count_run(char32_t sign) {
  if (parts_words(sign) || is_han(sign) || is_picture(sign) || (sign == previous_ && among(sign, U"-.")))
    return end_run();
  if (++run_ <= 12) run_head_ += sign;
  run_spoken_ = run_spoken_ || is_spoken(sign);
  if (run_ > kLongestCounted) end_run();
}

void Lexer::take_event(const Glyph& glyph) {
  const Event& event = *glyph.event;
  blank_line_ = false;
  const auto is_apart = [](const Style& style) {
    return style.manner != Manner::kText || !style.rules.empty() || !style.written.empty();
  };
  const bool switches =
      event.kind == Event::kStyle && event.style.language && event.style.language != &declared();
  const bool within_word =
      event.kind == Event::kBookmark || (event.kind == Event::kStyle && !switches && !is_apart(event.style) &&
                                         !(styled_ && is_apart(styled_->style)));
  if (within_word && shown_ && chunk_.size() < kLongestChunk) return chunk_.push_back(glyph);
  end_run();
  flush(event.kind != Event::kStyle && !within_word);
  if (event.kind == Event::kStyle) styled_ = glyph.event;
  if (switches) last_script_ = nullptr;
  if (event.kind == Event::kBookmark) bookmarks_.push_back(event.bookmark);
  if (event.kind == Event::kBreak) add(Atom::kBreak).seconds = event.seconds;
  if (event.kind == Event::kBoundary) {
    add(Atom::kBoundary).division = event.division;
    may_end_ = false;
  }
}

void Lexer::take_gap(const Glyph& glyph) {
  const bool line_end = glyph.sign == '\n';
  end_run();
  previous_ = ' ';
  if (hyphen_ && (hyphen_ += line_end) <= 2 && chunk_.size() < kLongestChunk) {
    // The word may go on in the next line.
    chunk_.push_back({glyph.sign, Glyph::kHidden, glyph.start, glyph.end, nullptr});
  } else {
    flush(true);
    if (before_.size() < kLongestGap) before_ += unicode::encode(glyph.sign);
    if (line_end && blank_line_) {
      add(Atom::kBoundary).division = Division::kParagraph;
    } else if (line_end && may_end_) {
      add(Atom::kLineEnd);
    }
    if (line_end || glyph.sign == '\t') gap_ = Atom::kNewLine;
    may_end_ &= !line_end;
  }
  blank_line_ |= line_end;
}

void Lexer::write(const Glyph& glyph) {
  if (glyph.event) return take_event(glyph);
  const char32_t sign = glyph.sign;
  const Manner manner = styled_ ? styled_->style.manner : Manner::kText;
  const bool kept_space = glyph.role == Glyph::kVerbatim && sign == ' ' && manner == Manner::kPhonemes;
  if (glyph.role == Glyph::kHidden) {
    blank_line_ = blank_line_ && sign == '>';
    if (chunk_.size() < kLongestChunk) chunk_.push_back(glyph);
    return;
  }
  if (is_gap(sign) && !kept_space) return take_gap(glyph);
  if (hyphen_ == 1 && previous_ == ' ') flush(true);
  // Chinese and Japanese have no spaces to wait for.
  const bool ideographic = is_han(previous_) || (previous_ >= 0x3000 && parts_words(previous_));
  const bool full = chunk_.size() >= kLongestWord && (!run_ || !run_spoken_);
  if ((ideographic && manner != Manner::kPhonemes) || full) flush(false);
  count_run(sign);
  if (run_ <= kLongestWord || !run_spoken_) chunk_.push_back(glyph);
  hyphen_ = among(sign, U"-‐\u00AD") && unicode::is_letter(previous_);
  if (const int strength = unicode::break_strength(sign);
      strength >= int(Mark::kPeriod) || sign == ';' || is_spoken(sign)) {
    may_end_ = strength != 0;
  }
  previous_ = sign;
  shown_ = true, blank_line_ = false;
}

void Lexer::end() {
  end_run();
  flush(true);
  add(Atom::kBoundary);
  atoms_.ended = true;
}

}  // namespace spssx::reading
