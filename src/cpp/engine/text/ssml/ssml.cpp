#include "engine/text/ssml/ssml.h"

#include <algorithm>

#include "engine/text/reading/signs.h"
#include "engine/text/ssml/prosody.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kDeepest = 64, kLongestPrologue = 4000, kLongestHeld = 1000, kMostWarnings = 20;

Glyph style_glyph(const Style& style) { return glyph_of({Event::kStyle, style, {}, 0}); }

bool is_one_of(const std::string& name, std::string_view names) {
  return name.find(' ') == name.npos && names.find(" " + name + " ") != names.npos;
}

bool is_block(const std::string& name) { return is_one_of(name, " speak p s paragraph sentence "); }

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
    if (opens("<speak") && rest.size() > 6) return among(char32_t(rest[6]), U" \t\r\n>/");
    if (opens("<!DOCTYPE speak")) return true;
    const std::string_view closing = opens("\xEF\xBB\xBF") ? "\xBF"
                                     : opens("<?")         ? "?>"
                                     : opens("<!--")       ? "-->"
                                                           : "";
    const std::size_t end = closing.empty() ? rest.npos : rest.find(closing);
    if (end == rest.npos) {
      cut_short |= !closing.empty() || rest == "<speak";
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

void Ssml::open(const Tag& tag, Index end, std::vector<Glyph>& out) {
  const std::string& name = tag.name;
  if (open_.empty() && name != "speak") xml_.refuse("<" + excerpt(name) + "> stands outside <speak>");
  if (open_.size() == kDeepest) xml_.refuse("elements are nested more than 64 deep");
  Element element{name, xml_.place(), open_.empty() ? Style() : open_.back().style, std::nullopt, xml_.start};
  Style& style = element.style;
  if (is_block(name)) {
    out.push_back(glyph_of({}));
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
  if (holder_ == open_.size()) release(open_.back(), end, out), holder_ = 0;
  open_.pop_back();
  if (!holder_ && tag.name != "mark")
    out.push_back(style_glyph(open_.empty() ? Style() : open_.back().style));
  if (is_block(tag.name)) out.push_back(glyph_of({}));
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
