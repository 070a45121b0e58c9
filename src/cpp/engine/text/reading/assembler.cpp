#include "engine/text/reading/assembler.h"

#include <algorithm>
#include <utility>

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

// Longer words are read in parts: espeak-ng drops what its buffers cannot hold.
constexpr std::size_t kLongestPart = 48;
// Longer sentences are spoken in parts.
constexpr std::size_t kSentenceWords = 80, kSentenceReadings = 240, kWordReadings = 60;
constexpr Index kSentenceLength = 600;
constexpr std::size_t kMostBookmarks = 100, kMostWarnings = 20, kMostPieces = 1100;
constexpr double kLongestPause = 60;

void add_parts(std::vector<Reading>& readings, Reading reading) {
  const bool phrase = reading.text.find(' ') != reading.text.npos;
  if (reading.text.size() <= kLongestPart || !reading.ipa.empty() || phrase)
    return readings.push_back(std::move(reading));
  const std::u32string text = unicode::decode(reading.text);
  for (std::size_t at = 0; at < text.size(); at += kLongestPart) {
    readings.push_back({unicode::encode(text.substr(at, kLongestPart)), "", false});
  }
}

}  // namespace

void Assembler::mark(Mark mark) {
  if (!held_.empty()) held_.back().mark = std::max(held_.back().mark, mark);
}

void Assembler::note_bookmarks(std::size_t end) {
  for (; noted_ < end; ++noted_) {
    const std::vector<Bookmark>& more = atoms_[noted_].bookmarks;
    bookmarks_.insert(bookmarks_.end(), more.begin(), more.end());
  }
}

// How many of the words to let go of, now that another follows.
std::size_t Assembler::cut() const {
  if (!held_.empty() && held_.back().mark >= Mark::kPeriod) return held_.size();
  Index length = 0;
  std::size_t readings = 0;
  for (const Token& token : held_) {
    for (const char byte : token.text) length += (byte & 0xC0) != 0x80;
    readings += token.readings.size();
  }
  if (held_.size() < kSentenceWords && length < kSentenceLength && readings < kSentenceReadings) return 0;
  for (std::size_t count = held_.size(); count > 0; --count) {
    if (held_[count - 1].mark != Mark::kNone) return count;
  }
  return held_.size();
}

void Assembler::release(std::size_t count, bool with_pending) {
  if (!count && !(with_pending && (seconds_ >= 0 || !bookmarks_.empty()))) return;
  if (count && held_[count - 1].mark == Mark::kNone) held_[count - 1].mark = Mark::kComma;
  Sentence& sentence = ready_.emplace_back();
  if (count) sentence.opening = std::exchange(opening_, Division::kSentence);
  // SSML's own break stands for the pause between two paragraphs.
  timed_ = timed_ || (with_pending && seconds_ >= 0);
  const auto end = held_.begin() + Index(count);
  sentence.tokens.assign(std::make_move_iterator(held_.begin()), std::make_move_iterator(end));
  held_.erase(held_.begin(), end);
  if (with_pending) sentence.break_after = std::exchange(seconds_, -1), sentence.bookmarks.swap(bookmarks_);
}

void Assembler::add_token(Token token, const Atom& first) {
  if (first.styled) token.delivery = first.styled->style.delivery;
  token.language = first.language;
  if (others_ && token.readings.empty() && first.length > 1 && unicode::script(first.sign) == "Latin") {
    const SpokenLanguage* latin = others_->of_script("Latin", *first.language);
    if (latin && !first.language->lexicons.find(token.text)) token.language = latin;
  }
  if (first.styled && !first.styled->style.written.empty()) {
    if (token.readings.empty()) token.readings.push_back({token.text, "", false});
    token.text = first.styled->style.written;
    // The words of one alias make one token.
    if (Token* last = held_.empty() ? nullptr : &held_.back();
        last && last->start == token.start && last->mark == Mark::kNone) {
      return void(last->readings.insert(last->readings.end(), token.readings.begin(), token.readings.end()));
    }
  }
  while (const std::size_t count = cut()) release(count);
  if (held_.empty() && !timed_ && seconds_ < 0) opening_ = division_;
  division_ = Division::kSentence;
  timed_ = false;
  token.break_before = std::exchange(seconds_, -1);
  token.bookmarks.swap(bookmarks_);
  held_.push_back(std::move(token));
}

void Assembler::warn_of_script(const Token& token, std::string_view script) {
  if (!warn_ || warned_.size() > kMostWarnings || std::count(warned_.begin(), warned_.end(), token.text))
    return;
  warned_.push_back(token.text);
  if (warned_.size() > kMostWarnings)
    return warn_("More words in other scripts are left out, with no further warning.");
  warn_("'" + token.text + "' is left out: '" + token.language->rules->code + "' is not written in the " +
        (script == "Han" ? "Chinese (Han)" : std::string(script)) +
        " script. Spell it out, or add it to the lexicon.");
}

// Of the word's pieces from `first` up to `last`.
Token Assembler::token_of(std::size_t first, std::size_t last) {
  Token token;
  const std::size_t start = word_[first].start, end = word_[last - 1].end;
  token.language = atoms_[start].language;
  token.start = atoms_[start].start, token.end = atoms_[end - 1].end;
  for (std::size_t at = start; at < end; ++at)
    (token.text += at > start ? atoms_[at].before : "") += atoms_[at].written;
  for (std::size_t i = first; i < last;) {
    if (word_[i].read) {
      for (Reading& reading : word_[i++].words) add_parts(token.readings, std::move(reading));
      continue;
    }
    // What lies between the pieces that rules have read, less the punctuation beside them.
    const bool follows = i > first;
    std::size_t from = word_[i].start;
    while (i < last && !word_[i].read) ++i;
    std::size_t to = word_[i - 1].end;
    const bool ending = follows && atoms_[from].is("'") && to == from + 2 && !token.readings.empty();
    while (follows && !ending && from < to && !is_spoken(atoms_[from].sign)) ++from;
    while (i < last && from < to && !is_spoken(atoms_[to - 1].sign)) --to;
    if (from == to) continue;
    std::string text;
    for (std::size_t at = from; at < to; ++at) text += atoms_[at].text;
    const bool by_digits = (from > start && atoms_[from - 1].kind == Atom::kDigits) ||
                           (to < end && atoms_[to].kind == Atom::kDigits);
    const bool letter = to == from + 1 && atoms_[from].length == 1 && atoms_[from].kind == Atom::kWord &&
                        to - from < end - start;
    if (ending) {
      token.readings.back() = {token.readings.back().text + text, "", false};
    } else {
      add_parts(token.readings,
                {text, "",
                 letter && (by_digits || atoms_[from].capital || atoms_[from].manner == Manner::kAddress)});
    }
  }
  return token;
}

void Assembler::end_word() {
  const auto spoken = [&](const Piece& piece) {
    return piece.read || piece.own_dot || is_spoken(atoms_[piece.start].sign);
  };
  std::size_t first = 0, last = word_.size();
  while (first < last && !spoken(word_[first])) ++first;
  while (first < last && !spoken(word_[last - 1])) --last;
  const auto is_plain = [&](std::size_t i, Atom::Kind kind) {
    return !word_[i].read && atoms_[word_[i].start].kind == kind;
  };
  if (first && first < last && is_plain(first, Atom::kDigits) &&
      among(atoms_[word_[first - 1].start].sign, U"-."))
    --first;
  for (std::size_t i = 0; i < first; ++i) mark(finder_.mark_of(atoms_[word_[i].start]));
  if (first < last) {
    note_bookmarks(word_[last - 1].end);
    const Atom& head = atoms_[word_[first].start];
    const bool read =
        std::any_of(&word_[first], &word_[last - 1] + 1, [](const Piece& piece) { return piece.read; });
    Token token = token_of(first, last);
    std::string said;
    for (const Reading& reading : token.readings)
      said += reading.ipa.empty() && !reading.spelt ? reading.text : " ";
    const std::u32string text = unicode::decode(token.text);
    std::u32string typed = text;
    std::replace(typed.begin(), typed.end(), U'’', U'\'');
    if (!word_[first].script.empty()) {
      warn_of_script(token, word_[first].script);
    } else if (said == unicode::encode(typed) &&
               (!read || (token.readings.size() == 1 && !word_[first].alone)) &&
               (text.size() <= kLongestPart || Index(text.size()) == token.end - token.start)) {
      for (std::size_t at = 0; at < text.size(); at += kLongestPart) {
        Token part;
        part.text = unicode::encode(text.substr(at, kLongestPart));
        part.start = token.start + Index(at);
        part.end = at + kLongestPart < text.size() ? part.start + Index(kLongestPart) : token.end;
        add_token(std::move(part), head);
      }
    } else if (!token.readings.empty()) {
      add_token(std::move(token), head);
    }
    for (std::size_t i = last; i-- > first && (i + 1 == last || atoms_[word_[i].start].kind == Atom::kSign);)
      mark(word_[i].mark);
    bool hyphens = true;  // as in "pre- and post-war"
    for (std::size_t i = last; i < word_.size(); ++i) {
      if (!(hyphens = hyphens && atoms_[word_[i].start].is("-")))
        mark(finder_.mark_of(atoms_[word_[i].start]));
    }
  }
  word_.clear();
}

void Assembler::add_piece(Piece piece) {
  const Atom& atom = atoms_[piece.start];
  const bool alone = piece.alone || (!piece.read && finder_.parts(piece.start));
  std::size_t readings = 0;
  for (std::size_t i = 0; piece.read && i < word_.size(); ++i) readings += word_[i].words.size();
  if (!word_.empty()) {
    const Atom& before = atoms_[word_.back().end - 1];
    const bool marked =
        word_.back().mark != Mark::kNone && (atom.kind != Atom::kSign || (piece.read && piece.words.empty()));
    const bool restyled = (atom.styled != before.styled && atom.manner != before.manner) ||
                          (atom.language != before.language && is_spoken(atom.sign));
    const auto is_alias = [](const Atom& one) { return one.styled && !one.styled->style.written.empty(); };
    if (alone || marked || restyled || is_alias(atom) != is_alias(before) || atom.gap != Atom::kTouching ||
        readings > kWordReadings || word_.size() > kMostPieces) {
      end_word();
    }
  }
  place_ = piece.end;
  word_.push_back(std::move(piece));
  if (alone || atoms_[place_ - 1].spaced) end_word();
}

void Assembler::take_stop(const Atom& atom) {
  note_bookmarks(++place_);
  if (atom.kind == Atom::kBreak) {
    for (Bookmark& bookmark : bookmarks_)
      bookmark.phone = atom.seconds >= 0 && seconds_ < 0 ? -1 : bookmark.phone;
    // A mark between two breaks must be reached between them.
    const bool between = seconds_ >= 0 && !bookmarks_.empty() && bookmarks_.back().phone == 0;
    if (between || seconds_ + atom.seconds > kLongestPause) release(held_.size(), true);
    if (atom.seconds >= 0) seconds_ = std::max(seconds_, 0.0) + atom.seconds;
    return;
  }
  if (atom.kind == Atom::kBoundary) mark(Mark::kPeriod);
  division_ = std::max(division_, atom.division);
  if (held_.empty() || held_.back().mark >= Mark::kPeriod)
    release(held_.size(), atom.kind == Atom::kBoundary);
}

// A plain text has nothing but its words to show where a chapter starts.
bool Assembler::opens_chapter(const Atom& atom) {
  if (division_ != Division::kParagraph || !atom.first || !atom.capital) return false;
  Matcher matcher(*atom.language->rules, atoms_, place_);
  const std::uint32_t title = matcher.language.find("chapter-title");
  const std::size_t end = title ? matcher.match_name(title, place_) : Matcher::kNo;
  return end != Matcher::kNo &&
         (!atoms_[end].is_text() || (among(atoms_[end].sign, U".:—–") && !atoms_.touches(end + 1)));
}

bool Assembler::step() {
  atoms_.starved = false;
  if (place_ == atoms_.dropped + atoms_.held.size()) return false;
  Atom& atom = atoms_.held[place_ - atoms_.dropped];
  if (atom.gap != Atom::kTouching) end_word();
  if (!atom.is_text()) return take_stop(atom), true;
  const bool fresh = std::none_of(word_.begin(), word_.end(), [&](const Piece& piece) {
    return piece.read || is_spoken(atoms_[piece.start].sign);
  });
  if (fresh && word_.empty() && atom.is_alphanumeric() && !held_.empty() &&
      held_.back().mark >= Mark::kPeriod) {
    return release(held_.size()), true;
  }
  atom.first = fresh && (held_.empty() || held_.back().mark >= Mark::kPeriod);
  std::vector<Piece> pieces = finder_.find(place_, word_);
  for (const Piece& piece : pieces) finder_.parts(piece.start);  // it looks ahead, so may starve
  const bool chapter = opens_chapter(atom);
  if (atoms_.starved) return false;
  if (chapter) division_ = Division::kChapter;
  for (Piece& piece : pieces) add_piece(std::move(piece));
  return true;
}

std::optional<Sentence> Assembler::next() {
  while (ready_.empty() && step()) {
    const std::size_t needed = word_.empty() ? place_ : word_[0].start;
    note_bookmarks(needed);
    if (bookmarks_.size() > kMostBookmarks) release(held_.size(), true);
    for (; atoms_.dropped + kLookBack + 1 < needed; ++atoms_.dropped) atoms_.held.pop_front();
  }
  if (ready_.empty()) return std::nullopt;
  Sentence sentence = std::move(ready_.front());
  ready_.pop_front();
  return sentence;
}

}  // namespace spssx::reading
