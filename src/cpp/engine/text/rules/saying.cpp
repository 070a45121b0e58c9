#include "engine/text/rules/saying.h"

#include "engine/text/reading/signs.h"

namespace spssx::reading {
namespace {

constexpr std::size_t kMostDigits = 15, kMostWords = 1200;

// The IPA in a language's file serves all its accents, each of which lists the sounds that it says otherwise.
std::string in_accent(const LanguageRules& language, std::string_view ipa) {
  std::string said;
  while (!ipa.empty()) {
    std::size_t size = std::min<std::size_t>(ipa.size(), 8);
    std::optional<std::string_view> sound;
    while (size && !(sound = language.look_up("sounds", ipa.substr(0, size)))) --size;
    said += size ? *sound : ipa.substr(0, 1);
    ipa.remove_prefix(std::max<std::size_t>(size, 1));
  }
  return said;
}

}  // namespace

void Saying::add(Reading word) {
  if (joining_ && !words.empty()) {
    words.back() = {words.back().text + word.text, "", false};
  } else if (words.size() < kMostWords) {
    words.push_back(std::move(word));
  }
  joining_ = true;
}

void Saying::say_text(std::string_view text) {
  while (!text.empty()) {
    const bool spaced = text.find(' ') != text.npos;
    std::string_view word = take(text, " "), ipa;
    if (word.size() > 3 && word.back() == '/' && word.find('/') > 0) {
      ipa = word.substr(0, word.size() - 1);
      word = take(ipa, "/");
    }
    const std::u32string signs = unicode::decode(word);
    const bool alone = signs.size() == 1 && !joining_;
    if (word == ",") {
      pauses.push_back({words.size(), reached_});
    } else if (auto name = alone ? language_.look_up("operator", word) : std::nullopt;
               name && --budget_ > 0) {
      say_text(*name);
    } else if (!word.empty()) {
      if (ipa.empty()) ipa = language_.look_up("pronounced", word).value_or("");
      add({std::string(word), in_accent(language_, ipa),
           alone && ipa.empty() && unicode::is_upper(signs[0])});
    }
    if (spaced) joining_ = false;
  }
}

void Saying::say_digits(std::string_view digits) {
  for (const char& digit : digits) {
    joining_ = false;
    const auto name = language_.number_words("cardinal", std::uint64_t(digit - '0'));
    name ? say_text(*name) : add({std::string(1, digit), "", false});
  }
}

bool Saying::say_number(std::string_view digits, std::string_view style) {
  if (digits.size() <= kMostDigits) {
    const std::uint64_t number = number_of(digits).value_or(0);
    // "genitive-feminine" falls back on "genitive", and a gender on the plain number.
    for (std::string_view name = style;; name = name.substr(0, name.rfind('-'))) {
      if (const auto said = language_.number_words(name.empty() ? "cardinal" : name, number)) {
        return say_text(*said), true;
      }
      if (name.find('-') == name.npos) break;
    }
    if (!style.empty()) return false;
  }
  language_.has_numbers ? say_digits(digits) : add({std::string(digits), "", false});
  return true;
}

void Saying::spell(const Atom& atom) {
  joining_ = false;
  if (atom.kind == Atom::kDigits) return say_digits(atom.small);
  for (const char32_t sign : unicode::decode(atom.text)) {
    const std::string text = unicode::encode(sign);
    auto name = language_.look_up("sign", text);
    if (!name) name = language_.look_up("operator", text);
    joining_ = unicode::major_category(sign) == 'M';
    name ? say_text(*name) : add({text, "", unicode::is_letter(sign)});
  }
  joining_ = false;
}

void Saying::say_written(std::size_t start, std::size_t end) {
  for (std::size_t place = start; place < end; ++place) {
    if (place > start && !matcher_.atoms.touches(place)) joining_ = false;
    add({matcher_.atoms[place].text, "", false});
  }
}

std::string Saying::digits_of(const Capture& capture) {
  const Step& step = *capture.step;
  if (step.kind == Step::kName && (step.name == kRoman || step.name == kLowerRoman)) {
    return std::to_string(Matcher::roman_value(matcher_.atoms[capture.start]));
  }
  std::string digits;
  if (step.kind != Step::kRange && (step.kind != Step::kName || step.name > kAnyDigits)) return digits;
  for (std::size_t place = capture.start; place < capture.end; ++place) {
    if (matcher_.atoms[place].kind == Atom::kDigits) digits += matcher_.atoms[place].small;
  }
  return digits;
}

std::string Saying::count_of(const Capture& capture) {
  if (!capture.step || --budget_ < 0) return "";
  std::string count = digits_of(capture);
  if (!count.empty()) return count.substr(std::min(count.find_first_not_of('0'), count.size() - 1));
  const Entry* entry;
  Match inner;
  matcher_.recall(capture, entry, inner);
  if (entry) return std::string(tag_of(capture));
  if (inner.rule) count = inner.rule->tag;
  for (std::size_t n = inner.rule ? inner.rule->captures : 0; n && count.empty(); --n) {
    if (inner.captures[n].end <= inner.end) count = count_of(inner.captures[n]);
  }
  return count;
}

std::string_view Saying::tag_of(const Capture& capture) {
  if (!capture.step || --budget_ < 0) return {};
  const Entry* entry;
  Match inner;
  matcher_.recall(capture, entry, inner);
  std::string_view value = entry ? entry->value : "";
  return inner.rule ? tag_of(inner) : take_tag(value);
}

std::string_view Saying::tag_of(const Match& match) {
  std::string_view tag = match.rule->tag;
  for (const Capture& part : match.captures) {
    if (tag.empty() && part.start >= match.start && part.end <= match.end) tag = tag_of(part);
  }
  return tag;
}

bool Saying::say_capture(const Capture& capture, const Asked& asked, std::string_view list) {
  if (!capture.step || capture.start == capture.end) return true;
  if (--budget_ < 0) return false;
  const Atom& atom = matcher_.atoms[capture.start];
  const Entry* entry;
  Match inner;
  std::string_view value;
  if (!list.empty()) {
    const std::uint32_t name = language_.find(list);
    const Step step{Step::kName, 0, name, 0, 0, {}};
    matcher_.recall({&step, capture.start, capture.end, capture.end}, entry, inner);
    if (!name || !entry) return false;
  } else if (asked.style == "letters" || asked.style == "digits") {
    for (std::size_t place = capture.start; place < capture.end; ++place) {
      if (matcher_.atoms[place].is_alphanumeric()) spell(matcher_.atoms[place]);
    }
    return joining_ = true;
  } else if (asked.style == "small") {
    return add({atom.small, "", false}), true;
  } else if (asked.style == "stem") {
    const std::u32string word = unicode::decode(atom.text), ending = unicode::decode(capture.step->text);
    return add({unicode::encode(word.substr(0, word.size() - ending.size())), "", false}), true;
  } else if (const std::string digits = digits_of(capture); !digits.empty()) {
    return say_number(digits, asked.style);
  } else {
    matcher_.recall(capture, entry, inner);
  }
  if (inner.rule) return say_output(inner, asked);
  if (entry) take_tag(value = entry->value);
  value.empty() ? say_written(capture.start, capture.end) : say_text(form_of(value, asked.form));
  return true;
}

bool Saying::say_braces(std::string_view inside, const Match& match, Asked asked) {
  const auto part = [&](std::string_view number) { return match.captures[number_of(number).value_or(0)]; };
  const std::string_view subject = take(inside, " ");
  std::string_view list, counted, plural = "plural", gender;
  while (!inside.empty()) {
    const std::string_view word = take(inside, " ");
    if (word == "for" || word == "in" || word == "by") {
      (word == "for" ? counted : word == "in" ? list : plural) = take(inside, " ");
    } else if (word == "form") {
      asked.form = std::size_t(number_of(take(inside, " ")).value_or(1));
    } else if (word == "like") {
      gender = tag_of(part(take(inside, " ")));
    } else {
      asked.style = word;
    }
  }
  if (!counted.empty()) asked.form = language_.form_for(count_of(part(counted)), plural);
  if (!gender.empty()) {
    const bool plain = asked.style.empty() && language_.find(gender);
    asked.style = plain ? std::string(gender)
                        : (asked.style.empty() ? "cardinal" : asked.style) + "-" + std::string(gender);
  }
  if (!number_of(subject)) return say_text(form_of(subject, asked.form)), true;
  const Capture capture = part(subject);
  const bool said = say_capture(capture, asked, list);
  if (capture.step) reached_ = capture.end;
  return said;
}

bool Saying::say_output(const Match& match, const Asked& asked) {
  if (match.rule->keeps) return say_written(match.start, match.end), true;
  for (std::string_view rest = match.rule->output; !rest.empty();) {
    say_text(take(rest, "{"));
    if (!rest.empty() && !say_braces(take(rest, "}"), match, asked)) return false;
  }
  return true;
}

bool Saying::say(const Match& match) { return say_output(match, {}); }

}  // namespace spssx::reading
