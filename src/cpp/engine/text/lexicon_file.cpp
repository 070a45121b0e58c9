#include "engine/text/lexicon_file.h"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <mutex>

#include "engine/file/user_folders.h"
#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/sentences.h"
#include "engine/text/unicode.h"
#include "engine/text/written_phones.h"

namespace spssx {

namespace {

using Text = std::u32string_view;
using Cells = std::vector<Text>;

constexpr Text kSeparators = U"\t;,|=";
constexpr std::size_t kHeaderWithin = 5;  // rows
constexpr std::size_t kMostPhraseWords = 12, kLongestRespelling = 200, kMostLineWarnings = 3;
constexpr std::uintmax_t kLargestUserFile = 64 << 20;
constexpr Text kWordHeadings[]{U"word", U"words", U"spelling", U"text"};
constexpr Text kSoundHeadings[]{U"ipa",      U"pronunciation", U"pronunciations", U"phones",
                                U"phonemes", U"saying",        U"respelling"};

struct Line {
  std::size_t number;
  Text text;
};

struct Header {
  std::size_t number, word, sound;  // its line, and two columns
};

Text trimmed(Text text) {
  while (!text.empty() && unicode::is_space(text.front())) text.remove_prefix(1);
  while (!text.empty() && unicode::is_space(text.back())) text.remove_suffix(1);
  return text;
}

Text stripped(Text text, Text signs) {
  text.remove_prefix(std::min(text.find_first_not_of(signs), text.size()));
  return text.substr(0, text.find_last_not_of(signs) + 1);
}

std::string single_spaced(Text text) {
  std::u32string spaced;
  for (const char32_t sign : trimmed(text))
    if (!unicode::is_space(sign) || spaced.back() != ' ') spaced += unicode::is_space(sign) ? U' ' : sign;
  return unicode::encode(spaced);
}

// With no byte-order mark, and with line feeds alone.
std::u32string plain_text(std::string_view bytes) {
  std::u32string text;
  bool returned = false;
  for (const char32_t sign : unicode::decode(bytes)) {
    if (sign != 0xFEFF && sign != 0x1A && !(returned && sign == '\n')) text += sign == '\r' ? U'\n' : sign;
    returned = sign == '\r';
  }
  return text;
}

std::vector<Line> entry_lines(Text text) {
  std::vector<Line> lines;
  std::size_t number = 0;
  for (const Text line : split_at(text, U'\n')) {
    ++number;
    const bool remark =
        trimmed(line).substr(0, 1) == U"#" || (line.size() == 5 && line.substr(0, 4) == U"sep=");
    if (!remark && !trimmed(stripped(line, U"\t;,|= \"")).empty()) lines.push_back({number, line});
  }
  return lines;
}

// The one that most lines hold, or 0 for spaces.
char32_t separator_of(const std::vector<Line>& lines) {
  char32_t separator = 0;
  std::size_t most = 0;
  for (const char32_t sign : kSeparators) {
    std::size_t holders = 0;
    for (const Line& line : lines) holders += is_among(sign, trimmed(line.text));
    if (holders > most) most = holders, separator = sign;
  }
  return separator;
}

Cells cells_of(Text line, char32_t separator) {
  if (!separator) line = trimmed(line);
  const auto space = std::size_t(std::find_if(line.begin(), line.end(), unicode::is_space) - line.begin());
  Cells cells = separator ? split_at(line, separator) : Cells{line.substr(0, space), line.substr(space)};
  for (Text& cell : cells) cell = stripped(trimmed(cell), U"\"");
  return cells;
}

template <std::size_t kSize>
std::size_t column_headed(const Cells& cells, const Text (&headings)[kSize]) {
  std::size_t column = 0;
  while (column < cells.size() && !std::count(headings, headings + kSize, unicode::lower(cells[column])))
    ++column;
  return column;
}

std::optional<Header> header_of(const std::vector<Line>& lines, char32_t separator) {
  for (std::size_t row = 0; row < std::min(lines.size(), kHeaderWithin); ++row) {
    const Cells cells = cells_of(lines[row].text, separator);
    const std::size_t word = column_headed(cells, kWordHeadings),
                      sound = column_headed(cells, kSoundHeadings);
    if (word < cells.size() && sound < cells.size()) return Header{lines[row].number, word, sound};
  }
  return {};
}

// Whether it has a sign that no ordinary word of the language has.
bool has_ipa_sign(Text saying, const std::string& language) {
  const bool spelt_so = std::string_view(" ca da el fo fr grc is nb pt sq tr ")
                            .find(' ' + language.substr(0, language.find('-')) + ' ') != Text::npos;
  return std::any_of(saying.begin(), saying.end(), [&](char32_t sign) {
    return (sign >= 0x250 && sign < 0x300) || (sign >= 0x1D00 && sign < 0x1DC0) ||
           (!spelt_so && is_among(sign, U"æðøœŋθβχ"));
  });
}

// As in "K AE1 T", which is neither IPA nor words.
bool is_arpabet(Text saying) {
  const auto is_stressed = [](Text phone) {
    return phone.size() == 3 && is_among(phone[0], U"AEIOU") && is_among(phone[2], U"012");
  };
  const std::vector<Text> phones = split_at(saying, U' ');
  return saying.find_first_not_of(U"ABCDEFGHIJKLMNOPRSTUVWYZ012 ") == saying.npos &&
         std::any_of(phones.begin(), phones.end(), is_stressed);
}

// In the form that a lexicon holds.
std::string saying_of(Text cell, const std::string& language, PlainLetters plain_letters) {
  const bool marked = !cell.empty() && cell[0] == char32_t(kRespelt);
  const Text bare = marked ? cell.substr(1) : stripped(cell, U"/[]");
  const std::string saying = single_spaced(bare);
  if (language == kLettersOnly) return saying;
  const bool between_slashes = bare.size() < cell.size();
  const bool respelt = marked || (plain_letters == PlainLetters::kRespelling && !between_slashes &&
                                  !has_ipa_sign(bare, language) && !is_arpabet(bare));
  return respelt ? kRespelt + saying : saying;
}

// Throws half a sentence.
void check_entry(const std::string& word, const std::string& saying, const std::string& language) {
  const auto spaces = std::size_t(std::count(word.begin(), word.end(), ' '));
  if (spaces >= kMostPhraseWords)
    throw Error("a phrase has at most " + std::to_string(kMostPhraseWords) + " words");
  if (word.empty() || !can_be_listed(word, language))
    throw Error(quoted_start(unicode::decode(word)) +
                " is not read as one word or phrase; leave out the punctuation around it");
  if (saying[0] != kRespelt) {
    try {
      if (spaces > 0 && language != kLettersOnly) {
        words_of_ipa(saying);
      } else {
        phones_of(saying, language);
      }
    } catch (const Error& error) {
      if (language == kLettersOnly || is_ipa(unicode::decode(saying))) throw;
      throw Error(std::string(error.what()) + ", or put " + kRespelt + " before a respelling");
    }
    return;
  }
  const std::u32string words = unicode::decode(saying);
  if (words.size() > kLongestRespelling)
    throw Error("the respelling is longer than " + std::to_string(kLongestRespelling) + " characters");
  if (std::none_of(words.begin(), words.end(),
                   [](char32_t sign) { return unicode::is_letter(sign) || unicode::is_decimal(sign); }))
    throw Error("the pronunciation has no phones, and no letters");
}

std::string word_of(Text cell) { return single_spaced(lexicon_key(cell)); }

// Throws half a sentence.
void add_entry(LexiconEntries& entries, Text line, Cells cells, const std::optional<Header>& header,
               const std::string& language, PlainLetters plain_letters, bool checked) {
  if (is_among(unicode::kReplacement, line) || is_among(0, line))
    throw Error("this is not UTF-8 text; save the file as UTF-8");
  if (header) {
    cells.resize(std::max({cells.size(), header->word + 1, header->sound + 1}));
    cells = {cells[header->word], cells[header->sound]};
  }
  cells.erase(std::remove(cells.begin(), cells.end(), Text()), cells.end());
  if (cells.size() != 2)
    throw Error(
        "expected a word and its pronunciation, not " + quoted_start(line) +
        ". Start a remark with #; if there are more columns, head these two 'word' and 'pronunciation'");
  const std::string word = word_of(cells[0]), saying = saying_of(cells[1], language, plain_letters);
  if (checked) check_entry(word, saying, language);
  // A file is often sorted, and an entry then goes last.
  if (const std::string& first = entries.try_emplace(entries.end(), word, saying)->second; first != saying)
    throw Error("'" + word + "' already has the pronunciation '" + first.substr(first[0] == kRespelt) +
                "'; keep one");
}

// If not `strict`, a line that is wrong is passed over, and a saying is checked only when it is used.
LexiconEntries entries_of(std::string_view bytes, const std::string& language, const std::string& where,
                          const Warn& warn, PlainLetters plain_letters, bool strict) {
  const std::u32string text = plain_text(bytes);
  const std::vector<Line> lines = entry_lines(text);
  const char32_t separator = separator_of(lines);
  const std::optional<Header> header = header_of(lines, separator);
  const auto place_of = [&](const Line& line) { return where + ", line " + std::to_string(line.number); };
  LexiconEntries entries;
  std::size_t faults = 0;
  for (const Line& line : lines) {
    if (header && line.number <= header->number) {
      if (line.number < header->number && warn)
        warn(place_of(line) + " stands above the header, so it is taken for a title.");
      continue;
    }
    try {
      add_entry(entries, line.text, cells_of(line.text, separator), header, language, plain_letters, strict);
    } catch (const Error& error) {
      const std::string fault = place_of(line) + ": " + error.what() + ".";
      if (strict) throw Error(fault);
      if (warn && ++faults <= kMostLineWarnings) warn(fault + " The line is passed over.");
    }
  }
  return entries;
}

}  // namespace

LexiconEntries read_lexicon(std::string_view text, const std::string& language, const std::string& where,
                            const Warn& warn, PlainLetters plain_letters) {
  LexiconEntries entries = entries_of(text, language, where, warn, plain_letters, true);
  if (entries.empty()) throw Error(where + " holds no pronunciations.");
  return entries;
}

std::shared_ptr<const Lexicon> lexicon_of(std::string_view text, const std::string& language,
                                          const std::string& where, const Warn& warn) {
  struct Known {
    std::string text, language;
    std::shared_ptr<const Lexicon> lexicon;
  };
  constexpr std::size_t kShort = 1000, kMostKnown = 4;  // bytes, and texts
  static std::mutex mutex;
  static auto& known =
      *new std::vector<Known>;  // never destroyed, since a thread may speak while the host exits
  {
    const std::lock_guard lock(mutex);
    for (const Known& each : known) {
      if (each.text == text && each.language == language) return each.lexicon;
    }
  }
  const auto lexicon =
      std::make_shared<const Lexicon>(read_lexicon(text, language, where, warn, PlainLetters::kIpa));
  if (text.size() < kShort) return lexicon;
  const std::lock_guard lock(mutex);
  if (known.size() == kMostKnown) known.erase(known.begin());
  known.push_back({std::string(text), language, lexicon});
  return lexicon;
}

std::pair<std::string, std::string> typed_entry(std::string_view word, std::string_view saying,
                                                const std::string& language) {
  const std::u32string written = unicode::decode(word), said = unicode::decode(saying);
  const auto is_unprintable = [](char32_t sign) {
    return sign == unicode::kReplacement ||
           (unicode::category(sign) == unicode::Category::kCc && !unicode::is_space(sign));
  };
  if (const std::u32string both = written + said; std::any_of(both.begin(), both.end(), is_unprintable))
    throw Error("the entry has a character that cannot be printed; type it again");
  std::pair entry(word_of(written),
                  saying_of(stripped(trimmed(said), U"\""), language, PlainLetters::kRespelling));
  check_entry(entry.first, entry.second, language);
  return entry;
}

std::string user_lexicon_file(const std::string& language) {
  std::string name = language.substr(0, language.find('-'));
  // A voice file could name any language, and so any path.
  name.erase(std::min(name.find_first_not_of("abcdefghijklmnopqrstuvwxyz"), name.size()));
  return (std::filesystem::u8path(user_lexicon_folder()) / (name + ".txt")).u8string();
}

std::shared_ptr<const Lexicon> user_lexicon(const std::string& language, const Warn& warn) {
  struct Known {
    FileStamp stamp;
    std::shared_ptr<const Lexicon> lexicon;
  };
  static std::mutex mutex;
  static auto& known = *new std::map<std::string, Known>;  // likewise never destroyed
  const std::string path = user_lexicon_file(language);
  const FileStamp stamp = stamp_of(path);
  if (!stamp.size) return nullptr;
  {
    const std::lock_guard lock(mutex);
    if (const auto found = known.find(path); found != known.end() && found->second.stamp == stamp)
      return found->second.lexicon;
  }
  std::shared_ptr<const Lexicon> lexicon;
  std::ifstream file(std::filesystem::u8path(path), std::ios::binary);
  if (file && stamp.size <= kLargestUserFile) {
    std::string text(std::size_t(stamp.size), '\0');
    text.resize(std::size_t(file.read(text.data(), std::streamsize(text.size())).gcount()));
    lexicon = std::make_shared<const Lexicon>(
        entries_of(text, language, path, warn, PlainLetters::kRespelling, false));
  } else if (warn) {
    warn(path + (file ? " is passed over, since it is larger than 64 MB; shorten it."
                      : " cannot be read; check its permissions."));
  }
  const std::lock_guard lock(mutex);
  known[path] = {stamp, lexicon};
  return lexicon;
}

}  // namespace spssx
