#include "apps/sapi/request.h"

#include <algorithm>
#include <cmath>
#include <cwchar>

#include "engine/text/scripts.h"
#include "engine/text/unicode.h"

namespace spssx::sapi {
namespace {

using apps::Message;
using apps::Piece;

bool is_spoken(const SPVTEXTFRAG& fragment) {
  const SPVACTIONS action = fragment.State.eAction;
  return action == SPVA_Speak || action == SPVA_SpellOut || action == SPVA_Pronounce;
}

std::u32string attribute(const char* name, long value, const char* unit) {
  return unicode::decode(std::string(" ") + name + "=\"" + std::to_string(value) + unit + '"');
}

// A step of SAPI's pitch is a twenty-fourth of an octave.
std::u32string prosody_of(const SPVSTATE& state) {
  const long pitch = std::clamp(state.PitchAdj.MiddleAdj, -24L, 24L);
  std::u32string attributes;
  if (state.RateAdj) attributes += attribute("rate", std::lround(100 * speed_of(state.RateAdj)), "%");
  if (pitch) attributes += attribute("pitch", std::lround(100 * std::exp2(double(pitch) / 24)), "%");
  if (state.Volume < 100) attributes += attribute("volume", long(state.Volume), "%");
  return attributes;
}

std::u32string locale_of(LANGID language) {
  wchar_t name[LOCALE_NAME_MAX_LENGTH] = {};
  LCIDToLocaleName(language, name, LOCALE_NAME_MAX_LENGTH, LOCALE_ALLOW_NEUTRAL_NAMES);
  return {name, name + std::wcslen(name)};
}

// A sentence would lose the words that its language cannot read, so Latin letters stand in for theirs.
std::u32string in_readable_letters(std::u32string text, const LanguageRules& language) {
  for (char32_t& sign : text) {
    const std::string_view script = unicode::is_letter(sign) ? unicode::script(sign) : "";
    if (!script.empty() && !has_script(language, script)) sign = unicode::is_lower(sign) ? U'x' : U'X';
  }
  return text;
}

}  // namespace

double speed_of(long rate) { return std::max(std::pow(3.0, double(std::clamp(rate, -10L, 10L)) / 10), 0.5); }

Request::Request(const SPVTEXTFRAG* fragments, LANGID usual, const std::string& language) : usual_(usual) {
  for (const SPVTEXTFRAG* fragment = fragments; fragment; fragment = fragment->pNext) {
    const std::size_t first = text_.size();
    if (is_spoken(*fragment)) add_characters(*fragment);
    fragments_.push_back({fragment, {first, text_.size()}});
  }
  ReadingOptions options;
  options.plain = true;
  language_.rules = language_rules(language);
  sentence_reader_.emplace(language_, nullptr, options, nullptr);
  sentence_reader_->write(unicode::encode(in_readable_letters(text_, *language_.rules)));
  sentence_reader_->end();
}

// A tag ends a word, so a space follows each fragment.
void Request::add_characters(const SPVTEXTFRAG& fragment) {
  const wchar_t* units = fragment.pTextStart;
  const ULONG size = units ? fragment.ulTextLen : 0;
  for (ULONG at = 0; at <= size; ++at) {
    offsets_.push_back(fragment.ulTextSrcOffset + at);
    char32_t sign = at < size ? units[at] : L' ';
    if (at + 1 < size && IS_SURROGATE_PAIR(units[at], units[at + 1])) {
      ++at;
      sign = 0x10000 + ((sign & 0x3FF) << 10 | (units[at] & 0x3FF));
    }
    text_ += sign == 0 || (sign >= 0xD800 && sign < 0xE000) ? U' ' : sign;
  }
}

void Request::add_speech(const Fragment& fragment, std::size_t from, Message& message) const {
  const SPVSTATE& state = fragment.given->State;
  const std::u32string prosody = prosody_of(state);
  if (!prosody.empty()) message.push_back({Piece::kOpening, U"prosody", prosody});
  if (state.EmphAdj > 0) message.push_back({Piece::kOpening, U"emphasis"});
  for (std::size_t place = std::max(from, fragment.places.first); place < fragment.places.end; ++place) {
    if (state.eAction == SPVA_SpellOut)
      apps::add_character(message, text_[place], place);
    else
      apps::add_text(message, text_[place], place);
  }
  if (state.EmphAdj > 0) message.push_back({Piece::kClosing, U"emphasis"});
  if (!prosody.empty()) message.push_back({Piece::kClosing, U"prosody"});
}

Message Request::message_from(std::size_t place) const {
  constexpr ULONG kLongestBreak = 60000;  // milliseconds
  Message message;
  LANGID language = usual_;
  for (std::size_t number = 0; number < fragments_.size(); ++number) {
    const Fragment& fragment = fragments_[number];
    const SPVSTATE& state = fragment.given->State;
    if (fragment.places.end < place) continue;
    if (state.eAction == SPVA_Bookmark) {
      message.push_back({Piece::kMark, unicode::decode(std::to_string(number))});
    } else if (state.eAction == SPVA_Silence) {
      const auto milliseconds = long(std::min(state.SilenceMSecs, kLongestBreak));
      message.push_back({Piece::kEmpty, U"break", attribute("time", milliseconds, "ms")});
    } else if (is_spoken(*fragment.given)) {
      const LANGID wanted = state.LangID ? state.LangID : usual_;
      if (wanted != language)
        message.push_back({Piece::kLanguage, wanted == usual_ ? U"" : locale_of(wanted)});
      language = wanted;
      add_speech(fragment, place, message);
    }
  }
  return message;
}

std::wstring Request::bookmark(const std::string& mark) const {
  const SPVTEXTFRAG& fragment = *fragments_.at(std::stoul(mark)).given;
  return fragment.pTextStart ? std::wstring(fragment.pTextStart, fragment.ulTextLen) : L"";
}

std::optional<Request::Stretch> Request::sentence(std::size_t number) {
  while (number >= sentences_.size() && sentence_reader_) {
    const std::size_t known = sentences_.empty() ? 0 : sentences_.back().end;
    try {
      const std::optional<Sentence> next = sentence_reader_->next();
      if (!next) sentence_reader_.reset();
      if (!next || next->tokens.empty()) continue;
      Stretch places{std::size_t(next->tokens.front().start), std::size_t(next->tokens.back().end)};
      while (places.first > known && unicode::major_category(text_[places.first - 1]) == 'P') --places.first;
      while (places.end < text_.size() && unicode::major_category(text_[places.end]) == 'P') ++places.end;
      sentences_.push_back(places);
    } catch (const Error&) {
      // The reader cuts up a word that is too long for the rules, and here the rest counts as one sentence.
      if (known + 1 < text_.size()) sentences_.push_back({known, text_.size() - 1});
      sentence_reader_.reset();
    }
  }
  return number < sentences_.size() ? std::optional(sentences_[number]) : std::nullopt;
}

Request::Stretch Request::in_source(Stretch places) const {
  if (text_.empty()) return {0, 0};
  const std::size_t first = std::min(places.first, text_.size() - 1);
  const std::size_t last = std::clamp(places.end, first + 1, text_.size()) - 1;
  return {offsets_[first], offsets_[last] + (text_[last] > 0xFFFF ? 2u : 1u)};
}

}  // namespace spssx::sapi
