#include "apps/reader/parts.h"

#include <cstdio>

#include "apps/reader/names.h"
#include "engine/text/unicode.h"

namespace spssx::apps {
namespace {

using View = std::u32string_view;

constexpr std::size_t kMostReopened = 16, kMostNumbered = 4;
constexpr std::size_t kLongestGreekSymbol = 2;  // letters; every language reads α or μm by name

bool is_spoken(const Piece& piece) { return piece.kind == Piece::kText || piece.kind == Piece::kCharacter; }

bool is_substantial(const Piece& piece, char32_t sign) {
  return piece.kind == Piece::kCharacter ||
         (piece.kind == Piece::kText && (unicode::is_letter(sign) || unicode::is_numeric(sign)));
}

void add_description(Message& message, const std::u32string& words, std::size_t origin) {
  if (!words.empty()) message.push_back({Piece::kText, U' ' + words + U' ', {}, origin, true});
}

void add_number(Message& message, char32_t sign, std::size_t origin) {
  char digits[12];
  std::snprintf(digits, sizeof digits, "%x", unsigned(sign));
  for (const char digit : std::string_view(digits))
    message.push_back({Piece::kCharacter, {char32_t(digit)}, {}, origin, true});
}

Message spelt(const Message& message) {
  Message letters;
  for (const Piece& piece : message) {
    if (piece.kind != Piece::kText) {
      letters.push_back(piece);
      continue;
    }
    for (std::size_t at = 0; at < piece.text.size(); ++at)
      add_character(letters, piece.text[at], piece.origin + at);
  }
  return letters;
}

class Divider {
 public:
  Divider(const VoiceList& voices, const std::string& name, const std::string& language)
      : voices_(voices), name_(name), language_(language) {
    change_language("");
    parts_.push_back({*reader_, {}});
  }

  std::deque<Part> divide(const Message& message) {
    survey(message);
    for (const Piece& piece : message) {
      if (piece.kind == Piece::kLanguage)
        change_language(unicode::encode(piece.text));
      else if (!is_spoken(piece))
        add_tag(piece);
      else if (!open_.empty() && is_literal(open_.back().text))
        add_literal(piece);
      else if (piece.kind == Piece::kCharacter)
        add_named(piece);
      else
        add_word(piece);
    }
    return std::move(parts_);
  }

 private:
  Message& out() { return parts_.back().message; }

  void survey(const Message& message) {
    std::size_t greek = 0;
    for (const Piece& piece : message) {
      for (const char32_t sign : is_spoken(piece) ? View(piece.text) : View()) {
        const std::string_view script = unicode::script(sign);
        has_kana_ |= script == "Hiragana" || script == "Katakana";
        greek = script == "Greek" ? greek + 1 : 0;
        has_greek_words_ |= greek > kLongestGreekSymbol;
      }
    }
  }

  void change_language(const std::string& language) {
    native_ = choose_voice(voices_, name_, language.empty() ? language_ : language);
    reader_ = native_;
    unread_ = {};
    settled_ = sounds_;
  }

  void add_tag(const Piece& piece) {
    if (piece.kind == Piece::kOpening && open_.size() < kMostReopened) open_.push_back(piece);
    for (std::size_t depth = open_.size(); piece.kind == Piece::kClosing && depth--;) {
      if (open_[depth].text != piece.text) continue;
      open_.resize(depth);
      break;
    }
    out().push_back(piece);
  }

  // All of Japanese counts as Hiragana.
  std::string_view script_in_context(char32_t sign) const {
    const std::string_view script = unicode::script(sign);
    const bool kanji = script == "Han" && has_kana_ && !native_->reads(script);
    return kanji || script == "Katakana" ? "Hiragana" : script;
  }

  // Decides who reads the next character. Digits and signs stay with the letters before them.
  void meet(char32_t sign) {
    if (unicode::is_space(sign)) return;
    const std::string_view script = script_in_context(sign);
    if (!script.empty()) {
      const bool symbol = script == "Greek" && !has_greek_words_ && native_->language != "letters";
      reader_ = symbol || native_->reads(script) ? native_ : voice_of_script(voices_, script);
      announce_ = !reader_ && script != unread_;
      unread_ = reader_ ? std::string_view() : script;
      // A script's name is in Latin letters, which a voice that knows only its own may lack.
      if (!reader_ && !native_->reads("Latin")) reader_ = voice_of_script(voices_, "Latin");
      if (!reader_) reader_ = native_;
    }
    hand_over();
    sounds_ = true;
    settled_ |= !script.empty();
  }

  void hand_over() {
    if (parts_.back().voice->path == reader_->path) return;
    if (settled_)
      parts_.push_back({*reader_, open_});
    else
      parts_.back().voice = *reader_;
    settled_ = false;
  }

  void announce(std::size_t origin) {
    if (announce_) add_description(out(), script_name(unread_, reader_->language), origin);
    announce_ = false;
  }

  bool is_unread(char32_t sign) const {
    return !unread_.empty() && (unicode::is_letter(sign) || unicode::major_category(sign) == 'M');
  }

  void add_literal(const Piece& piece) {
    reader_ = native_;
    hand_over();
    sounds_ = true;
    settled_ = true;
    out().push_back(piece);
  }

  void add_named(const Piece& piece) {
    meet(piece.text[0]);
    announce(piece.origin);
    if (is_unread(piece.text[0]) && !can_be_spelt(unread_))
      return add_number(out(), piece.text[0], piece.origin);
    const NamedLetter named = name_accents(piece.text, reader_->language);
    if (!named.letter.empty()) out().push_back({Piece::kCharacter, named.letter, {}, piece.origin, true});
    add_description(out(), named.accents, piece.origin);
  }

  void add_word(const Piece& piece) {
    bool continues = false;  // the last piece of the part holds the characters before this one
    for (std::size_t at = 0; at < piece.text.size(); ++at) {
      const char32_t sign = piece.text[at];
      const std::size_t origin = piece.added ? piece.origin : piece.origin + at, parts = parts_.size();
      meet(sign);
      announce(origin);
      if (is_unread(sign)) {
        if (can_be_spelt(unread_) && unicode::is_letter(sign))
          out().push_back({Piece::kCharacter, {sign}, {}, origin});
        continues = false;
      } else if (continues && parts == parts_.size()) {
        out().back().text += sign;
      } else {
        out().push_back({Piece::kText, {sign}, {}, origin, piece.added});
        continues = true;
      }
    }
  }

  const VoiceList& voices_;
  const std::string &name_, &language_;
  std::deque<Part> parts_;
  Message open_;                            // the elements that a new part has to open again
  const InstalledVoice* native_ = nullptr;  // the voice of the present language
  const InstalledVoice* reader_ = nullptr;  // the voice of the latest character
  std::string_view unread_;                 // the latest letter's script, if no voice reads it
  bool announce_ = false;                   // that script has yet to be named
  bool sounds_ = false;                     // there has been more than spaces
  bool settled_ = false;                    // the last part's voice can no longer change
  bool has_kana_ = false, has_greek_words_ = false;
};

}  // namespace

std::deque<Part> parts_of(const Message& message, const VoiceList& voices, const std::string& name,
                          const std::string& language, bool spelling) {
  if (!choose_voice(voices, name, language)) return {Part{std::nullopt, message}};
  Divider divider(voices, name, language);
  return spelling ? divider.divide(spelt(message)) : divider.divide(message);
}

bool has_substance(const Message& message) {
  for (const Piece& piece : message)
    for (const char32_t sign : piece.text)
      if (is_substantial(piece, sign)) return true;
  return false;
}

Message by_number(const Message& message, const std::string& language) {
  Message numbers;
  std::size_t count = 0;
  for (const Piece& piece : message) {
    if (piece.kind == Piece::kMark) numbers.push_back(piece);
    for (const char32_t sign : piece.text) {
      if (!is_substantial(piece, sign) || ++count > kMostNumbered) continue;
      add_description(numbers, word_for_character(language), piece.origin);
      add_number(numbers, sign, piece.origin);
    }
  }
  return numbers;
}

}  // namespace spssx::apps
