#include "engine/text/rules/language.h"

#include <algorithm>
#include <utility>

#include "engine/text/reading/signs.h"
#include "engine/text/rules/language_file.h"
#include "engine/text/scripts.h"
#include "engine/text/unicode.h"

namespace spssx {

using namespace reading;

namespace {

struct Shipped {
  char name[16];
  std::size_t start, size;
};

#include "language_files.inc"

constexpr std::size_t kLargestFile = 1000000;

// Where each thing has its bit among the traits.
constexpr std::size_t kCapitalTrait = 4, kCapitalsTrait = 5, kLetterTrait = 6;
std::size_t text_trait(std::uint32_t hash) { return 8 + hash % 120; }
std::size_t list_trait(std::uint32_t list) { return 128 + list % 128; }

Traits built_in_starts(std::uint32_t name) {
  if (name == kStart || name == kEnd) return Traits().set();
  if (name <= kAnyDigits) return Traits().set(Atom::kDigits);
  if (name == kHexGroup) return Traits().set(Atom::kDigits).set(Atom::kWord);
  if (name == kLetter || name == kCapital) return Traits().set(kLetterTrait);
  if (name == kRoman || name == kCapitals || name == kShouted) return Traits().set(kCapitalsTrait);
  return Traits().set(name == kCapitalWord ? kCapitalTrait : std::size_t(Atom::kWord));
}

// From a file as editors save it, to line feeds, plain spaces and composed accents.
std::string tidied(std::string_view file, const std::string& where) {
  if (file.size() > kLargestFile) throw Error(where + " is larger than 1 MB; shorten it.");
  const std::u32string text = unicode::nfc(unicode::decode(file));
  std::u32string tidy;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char32_t sign = text[at];
    if (sign == 0 || sign == unicode::kReplacement)
      throw Error(where + " is not UTF-8 text; save it as that.");
    if (sign == '\n' || (sign == '\r' && text[at + 1] != '\n')) {
      tidy += '\n';
    } else if (!unicode::is_space(sign)) {
      if (sign != 0xFEFF) tidy += sign == U'’' ? U'\'' : sign;
    } else if (!tidy.empty() && tidy.back() != ' ' && !unicode::is_space(text[at + 1])) {
      tidy += ' ';
    }
  }
  return unicode::encode(tidy);
}

}  // namespace

LanguageRules::LanguageRules(const std::string& language, std::string_view own, const std::string& where)
    : code(language), base(language.substr(0, language.find('-'))), own_(tidied(own, where)), entries_(1) {
  sections.reserve(256), steps.reserve(4096), entries_.reserve(4096);
  for (const std::string_view name : kBuiltIn) section(name);
  main_rules = section("");
  LanguageFile own_file(*this, where);
  own_file.read(own_);
  // What comes first wins: en-us-nyc, en-us, en, and last what holds in any language.
  for (std::string name = code;;
       name = name.find('-') == name.npos ? "any" : name.substr(0, name.rfind('-'))) {
    for (const Shipped& file : kShipped) {
      if (std::string_view(file.name).substr(0, std::string_view(file.name).find('.')) != name) continue;
      LanguageFile(*this, file.name)
          .read({reinterpret_cast<const char*>(kShippedText) + file.start, file.size});
    }
    if (name == "any") break;
  }
  own_file.check_names();
  index();
  group = look_up("settings", "thousands").value_or("");
  has_numbers = !sections[find("cardinal")].numbers.empty();
}

std::uint32_t LanguageRules::find(std::string_view name) const {
  const auto before = [&](std::uint32_t number, std::string_view other) {
    return sections[number].name < other;
  };
  const auto found = std::lower_bound(by_name_.begin(), by_name_.end(), name, before);
  return found != by_name_.end() && sections[*found].name == name ? *found : 0;
}

std::uint32_t LanguageRules::section(std::string_view name) {
  const auto before = [&](std::uint32_t number, std::string_view other) {
    return sections[number].name < other;
  };
  const auto found = std::lower_bound(by_name_.begin(), by_name_.end(), name, before);
  if (found != by_name_.end() && sections[*found].name == name) return *found;
  sections.emplace_back().name = name;
  return *by_name_.insert(found, std::uint32_t(sections.size() - 1));
}

// Of the first run of letters in any case, of the first run of digits, or of the first sign.
std::uint32_t LanguageRules::hash_of(std::string_view text) {
  std::uint32_t hash = 2166136261u;
  int first_kind = -1;
  for (std::size_t at = 0; at < text.size() && first_kind != 0;) {
    char32_t sign = static_cast<unsigned char>(text[at]);
    int kind = (sign | 32) - 'a' < 26 ? 1 : sign - '0' < 10 ? 2 : 0;
    if (sign < 0x80) {
      ++at, sign |= kind == 1 ? 32 : 0;
    } else {
      sign = unicode::decode_one(text, at);
      // The lexer makes an atom of each of these, as of a sign.
      kind = unicode::is_letter(sign) && !is_han(sign) && !among(sign, U"ºª");
      if (unicode::is_upper(sign)) sign = unicode::lower({&sign, 1})[0];
    }
    if (first_kind >= 0 && kind != first_kind) break;
    first_kind = kind;
    hash = (hash ^ sign) * 16777619u;
  }
  return hash ^ hash >> 15;
}

void LanguageRules::index() {
  buckets_.assign(2 * entries_.size() + 1, 0);
  for (std::uint32_t number = std::uint32_t(entries_.size()); --number;) {
    Entry& entry = entries_[number];
    entry.hash = hash_of(entry.key);
    entry.next = std::exchange(buckets_[entry.hash % buckets_.size()], number);
  }
  std::vector<char> done(sections.size());
  for (std::uint32_t name = 0; name < sections.size(); ++name) find_starts(name, done);
}

void LanguageRules::find_starts(std::uint32_t name, std::vector<char>& done) {
  if (std::exchange(done[name], 1)) return;
  Traits starts = name < kBuiltIns ? built_in_starts(name) : Traits().set(list_trait(name));
  sections[name].starts.set();  // for rules that start with themselves
  for (Rule& rule : sections[name].rules) {
    int budget = 200;
    starts |= rule.starts = starts_of(rule.focus + 1, budget, done);
  }
  sections[name].starts = starts;
}

Traits LanguageRules::starts_of(std::uint32_t at, int& budget, std::vector<char>& done) {
  for (Traits starts; --budget > 0; ++at) {
    switch (const Step& step = steps[at]; step.kind) {
      case Step::kText:
        return starts.set(text_trait(hash_of(step.text)));
      case Step::kName:
        find_starts(step.name, done);
        return starts | sections[step.name].starts;
      case Step::kRange:
        return starts.set(Atom::kDigits);
      case Step::kEnding:
        return starts.set(Atom::kWord);
      case Step::kEither:
        starts |= starts_of(step.name, budget, done);
        break;
      case Step::kJump:
        at = step.name - 1;
        break;
      case Step::kSkip:
      case Step::kFocusEnd:
        return starts.set();
      default:
        break;
    }
  }
  return Traits().set();
}

Traits LanguageRules::traits_of(const Atom& atom) const {
  const std::uint32_t hash = hash_of(atom.text);
  Traits traits;
  traits.set(atom.kind).set(text_trait(hash));
  traits.set(kCapitalTrait, atom.capital)
      .set(kCapitalsTrait, atom.capitals)
      .set(kLetterTrait, atom.length == 1);
  for (std::uint32_t at = first_entry(hash); at; at = entries_[at].next) {
    if (entries_[at].hash == hash) traits.set(list_trait(entries_[at].list));
  }
  return traits;
}

std::optional<std::string_view> LanguageRules::look_up(std::string_view list, std::string_view key) const {
  const std::uint32_t name = find(list);
  for (std::uint32_t at = name ? first_entry(hash_of(key)) : 0; at; at = entries_[at].next) {
    if (entries_[at].list == name && entries_[at].key == key) return entries_[at].value;
  }
  return std::nullopt;
}

bool LanguageRules::is_foreign(const Atom& atom) const {
  const std::string_view script = unicode::script(atom.sign);
  if (script.empty() || (script == "Greek" && atom.length <= 2)) return false;
  return code != "letters" && !has_script(*this, script);
}

std::shared_ptr<const LanguageRules> language_rules(const std::string& language, std::string_view own,
                                                    const std::string& where) {
  return std::make_shared<LanguageRules>(language, own, where);
}

}  // namespace spssx
