#include "engine/text/ssml/ssml.h"

#include <algorithm>

#include "engine/text/reading/signs.h"
#include "engine/text/ssml/prosody.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kDeepest = 64, kLongestPrologue = 4000, kLongestHeld = 1000, kMostWarnings = 20;
constexpr std::size_t kMostPrefixes = 32;
constexpr std::string_view kNamespace = "www.w3.org/2001/10/synthesis";

Glyph style_glyph(const Style& style) { return glyph_of({Event::kStyle, style, {}, 0}); }

bool is_one_of(const std::string& name, std::string_view names) {
  return name.find(' ') == name.npos && names.find(" " + name + " ") != names.npos;
}

bool is_block(const std::string& name) { return is_one_of(name, " speak p s paragraph sentence "); }

Glyph boundary_of(const std::string& block) {
  return boundary_glyph(is_one_of(block, " p paragraph ") ? Division::kParagraph : Division::kSentence);
}

// Whether a name that starts here is "speak", with or without a prefix. Nothing if the text ends within it.
std::optional<bool> names_speak(std::string_view text) {
  const auto in_name = [](char byte) {
    return is_alphanumeric(char32_t(byte)) || among(char32_t(byte), U"-_:.");
  };
  const auto end = std::size_t(std::find_if_not(text.begin(), text.end(), in_name) - text.begin());
  if (end == text.size()) return std::nullopt;
  const std::string_view name = text.substr(0, end);
  return name.substr(name.find(':') + 1) == "speak" && among(char32_t(text[end]), U" \t\r\n>/[");
}

}  // namespace

std::optional<bool> is_ssml(std::string_view start, bool ended) {
  const bool whole = ended || start.size() >= kLongestPrologue;
  std::string_view rest = start.substr(0, kLongestPrologue);
  bool cut_short = false;
  const auto opens = [&](std::string_view prefix) {
    cut_short |= rest.size() < prefix.size() && prefix.substr(0, rest.size()) == rest;
    return rest.substr(0, prefix.size()) == prefix;
  };
  while (true) {
    rest.remove_prefix(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
    const bool declares = opens("<!DOCTYPE ");
    if (declares || (rest.size() > 1 && rest[0] == '<' && rest[1] != '!' && rest[1] != '?')) {
      const std::optional<bool> named = names_speak(rest.substr(declares ? 10 : 1));
      return whole ? named.value_or(false) : named;
    }
    const std::string_view closing = opens("\xEF\xBB\xBF") ? "\xBF"
                                     : opens("<?")         ? "?>"
                                     : opens("<!--")       ? "-->"
                                                           : "";
    const std::size_t end = closing.empty() ? rest.npos : rest.find(closing);
    if (end == rest.npos) {
      cut_short |= !closing.empty();
      return cut_short && !whole ? std::nullopt : std::optional(false);
    }
    rest.remove_prefix(end + closing.size());
  }
}

void Ssml::warn_once(const std::string& message) {
  if (!warn_ || warned_.size() == kMostWarnings || std::count(warned_.begin(), warned_.end(), message))
    return;
  warn_(warned_.emplace_back(message));
}

const std::string& Ssml::required(const Tag& tag, const char* attribute) const {
  const std::string* value = tag.find(attribute);
  if (!value) xml_.refuse("<" + tag.name + "> needs the attribute '" + attribute + "'");
  return *value;
}

void Ssml::open_say_as(const Tag& tag, Style& style) {
  const std::string& kind = required(tag, "interpret-as");
  const std::string* format = tag.find("format");
  if (is_one_of(kind, " characters character spell-out letters verbatim digits tts:digits ")) {
    style.manner = Manner::kCharacters;
  } else if (kind == "tts:char" || kind == "tts:key") {
    style.manner = Manner::kKey;
  } else if (is_one_of(kind, " cardinal number ordinal date time telephone ")) {
    style.rules =
        "say-" + (kind == "number" ? "cardinal" : kind) + (format ? "-" + format->substr(0, 12) : "");
  } else {
    warn_once("SSML's interpret-as=\"" + excerpt(kind) + "\" is not supported; its text is read as usual.");
  }
}

std::string Ssml::kind_of(const Tag& tag) {
  const auto add = [&](const std::string& prefix) {
    if (prefixes_.size() < kMostPrefixes && !std::count(prefixes_.begin(), prefixes_.end(), prefix))
      prefixes_.push_back(prefix);
  };
  for (const auto& [name, value] : tag.attributes) {
    if (name.rfind("xmlns:", 0) == 0 && value.find(kNamespace) != value.npos) add(name.substr(6));
  }
  const std::size_t colon = tag.name.find(':');
  if (colon == tag.name.npos) return tag.name;
  const std::string prefix = tag.name.substr(0, colon);
  if (open_.empty()) add(prefix);
  return std::count(prefixes_.begin(), prefixes_.end(), prefix) ? tag.name.substr(colon + 1) : tag.name;
}

void Ssml::choose_language(const Tag& tag, Element& element) {
  const SpokenLanguage*& language = element.style.language;
  const std::string* code = element.kind == "lang" ? &required(tag, "xml:lang") : tag.find("xml:lang");
  if (!others_) return;
  const bool is_voice = element.kind == "voice";
  if (const std::string* names = is_voice ? tag.find("name") : nullptr) {
    if (const SpokenLanguage* named = others_->of_voice(*names)) {
      language = code ? others_->in_voice(*code, *named) : named;
      if (!language) language = named;
      return;
    }
    warn_once("There is no installed voice named '" + excerpt(*names) +
              "' that can be used here; `spssx voices` lists them.");
  } else if (is_voice && !code && !tag.find("languages") && !tag.attributes.empty()) {
    warn_once("SSML's <voice> chooses only by name, languages or xml:lang; its text is read as usual.");
  }
  if (is_voice && !code) code = tag.find("languages");
  // The first of several, as in "de-DE:en fr".
  const std::string first = code ? code->substr(0, code->find_first_of(" :")) : "";
  if (first.empty()) return;
  // A whole text in another accent of its language is still read by the voice that the listener chose.
  if (const SpokenLanguage* chosen = others_->of_tag(first, *language, element.kind != "speak")) {
    language = chosen;
  } else {
    warn_once("SSML's language '" + excerpt(first) +
              "' is unknown, or this voice cannot read it; its text is read as usual.");
  }
}

void Ssml::part_words(Index position, std::vector<Glyph>& out) {
  (holder_ ? held_ : out).push_back({' ', Glyph::kVerbatim, position - 1, position, nullptr});
}

void Ssml::open(const Tag& tag, Index end, std::vector<Glyph>& out) {
  const std::string name = kind_of(tag);
  if (open_.empty() && name != "speak") xml_.refuse("<" + excerpt(name) + "> stands outside <speak>");
  if (open_.size() == kDeepest) xml_.refuse("elements are nested more than 64 deep");
  Element element;
  element.name = tag.name;
  element.kind = name;
  element.place = xml_.place();
  element.start = xml_.start;
  element.silent = is_one_of(name, " metadata meta desc ") || (!open_.empty() && open_.back().silent);
  if (element.silent) return open_.push_back(std::move(element));
  Style& style = element.style;
  style.language = &language_;
  if (!open_.empty()) style = open_.back().style;
  choose_language(tag, element);
  if (is_block(name)) {
    out.push_back(boundary_of(name));
  } else if (name == "w" || name == "token") {
    part_words(end, out);
  } else if (name == "lang" || name == "voice") {
    // They say no more than which language and voice to use.
  } else if (name == "break") {
    out.push_back(glyph_of({Event::kBreak, {}, {}, break_seconds(xml_)}));
  } else if (name == "mark") {
    out.push_back(glyph_of({Event::kBookmark, {}, {required(tag, "name"), 0, xml_.start, end}, 0}));
  } else if (name == "prosody") {
    apply_prosody(xml_, style.delivery);
    if (tag.find("duration") || tag.find("contour"))
      warn_once("SSML's duration and contour are not supported.");
  } else if (name == "emphasis") {
    apply_emphasis(xml_, style.delivery);
  } else if (name == "say-as") {
    open_say_as(tag, style);
  } else if (name == "sub") {
    element.alias = required(tag, "alias");
  } else if (name != "phoneme") {
    warn_once("SSML's <" + excerpt(name) + "> is not supported; its text is read as usual.");
  } else if (const std::string* alphabet = tag.find("alphabet"); alphabet && *alphabet != "ipa") {
    warn_once("SSML's alphabet=\"" + excerpt(*alphabet) +
              "\" is not supported, so its text is read as usual; use IPA.");
  } else {
    style.manner = Manner::kPhonemes, style.ipa = required(tag, "ph");
  }
  if (!holder_ && (element.alias || style.manner != Manner::kText)) holder_ = open_.size() + 1;
  if (!holder_ && name != "mark") out.push_back(style_glyph(style));
  open_.push_back(std::move(element));
}

// The text of <sub>, <phoneme> or spelt <say-as>, now that it is whole.
void Ssml::release(Element& element, Index end, std::vector<Glyph>& out) {
  Style& style = element.style;
  const auto shown = [](const Glyph& glyph) { return !is_gap(glyph.sign); };
  const bool blank = !held_.empty() && std::none_of(held_.begin(), held_.end(), shown);
  const Index start = blank ? held_[0].start : element.start;
  if (blank) end = held_.back().end;
  held_.erase(held_.begin(), std::find_if(held_.begin(), held_.end(), shown));
  held_.erase(std::find_if(held_.rbegin(), held_.rend(), shown).base(), held_.end());
  std::u32string text;
  for (Glyph& glyph : held_) {
    const bool joins_keys =
        glyph.sign == '_' && style.manner == Manner::kKey && !text.empty() && text.back() != ' ';
    text += glyph.sign = is_gap(glyph.sign) || joins_keys ? U' ' : glyph.sign;
  }
  if (held_.empty() && !element.alias) {
    // U+2420 stands for a space, which has a name like any other sign.
    if (style.manner == Manner::kPhonemes || blank)
      element.alias = style.manner == Manner::kPhonemes ? style.ipa : "␠";
  }
  if (element.alias) {
    style.written = unicode::encode(text.empty() ? unicode::decode(*element.alias) : text);
    const Glyph span{0, Glyph::kVerbatim, held_.empty() ? start : held_[0].start,
                     held_.empty() ? end : held_.back().end, nullptr};
    held_.clear();
    for (const char32_t sign : unicode::decode(*element.alias)) held_.emplace_back(span).sign = sign;
  }
  out.push_back(style_glyph(style));
  out.insert(out.end(), held_.begin(), held_.end());
  held_.clear();
}

void Ssml::close(const Tag& tag, Index end, std::vector<Glyph>& out) {
  const std::string shown = "</" + excerpt(tag.name) + ">";
  if (open_.empty()) xml_.refuse(shown + " closes nothing");
  if (open_.back().name != tag.name) {
    xml_.refuse(shown + " comes where <" + excerpt(open_.back().name) + "> of " + open_.back().place +
                " is still open");
  }
  if (open_.back().silent) return open_.pop_back();
  if (holder_ == open_.size()) {
    release(open_.back(), end, out);
    holder_ = 0;
  }
  const std::string kind = open_.back().kind;
  open_.pop_back();
  if (kind == "w" || kind == "token") part_words(end, out);
  if (!holder_ && kind != "mark") out.push_back(style_glyph(open_.empty() ? Style() : open_.back().style));
  if (is_block(kind)) out.push_back(boundary_of(kind));
}

void Ssml::write(char32_t sign, Index position, std::vector<Glyph>& out) {
  xml_.write(sign, position);
  if (xml_.tag && xml_.tag->opens) open(*xml_.tag, position + 1, out);
  if (xml_.tag && xml_.tag->closes) close(*xml_.tag, position + 1, out);
  Index start = xml_.start;
  for (const char32_t& shown : xml_.text) {
    const Index end = sign == ';' && &shown == &xml_.text.back() ? position + 1 : start + 1;
    if (open_.empty()) {
      if (!is_gap(shown) && shown != 0xFEFF) xml_.refuse("text stands outside <speak>; move it inside");
      continue;
    }
    if (open_.back().silent) continue;
    const bool verbatim = holder_ || !open_.back().style.rules.empty();
    (holder_ ? held_ : out)
        .push_back({shown, verbatim ? Glyph::kVerbatim : Glyph::kShown, start++, end, nullptr});
    if (held_.size() > kLongestHeld)
      xml_.refuse("<" + open_[holder_ - 1].name + "> holds more than 1,000 characters");
  }
}

void Ssml::end() {
  xml_.end();
  if (!open_.empty()) {
    const std::string name = excerpt(open_.back().name);
    xml_.refuse("<" + name + "> of " + open_.back().place + " is never closed; add </" + name + ">");
  }
}

}  // namespace spssx::reading
