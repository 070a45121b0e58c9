#include "engine/text/lexicon.h"

#include <algorithm>
#include <optional>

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
constexpr Text kWordHeadings[]{U"word", U"words", U"spelling", U"text"};
constexpr Text kSoundHeadings[]{U"ipa", U"pronunciation", U"pronunciations", U"phones", U"phonemes"};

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

std::u32string key_of(Text word) {
  std::u32string key = unicode::nfc(word);
  std::replace(key.begin(), key.end(), U'’', U'\'');
  return key;
}

// Ligatures and full-width letters become the usual ones.
std::u32string narrowed(Text word) {
  std::u32string usual;
  for (const char32_t sign : word)
    usual += sign >= 0xFB00 && sign <= 0xFFEF ? unicode::nfkc({&sign, 1}) : std::u32string(1, sign);
  return usual;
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

// Throws half a sentence.
void add_entry(Lexicon& lexicon, Text line, Cells cells, const std::optional<Header>& header,
               const std::string& language) {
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
  const std::string word = unicode::encode(key_of(narrowed(cells[0]))),
                    written = single_spaced(stripped(cells[1], U"/[]"));
  if (!is_one_word(word, language))
    throw Error(quoted_start(cells[0]) + " is not read as one word; give each word its own line");
  phones_of(written, language);
  if (const std::string& first = lexicon.emplace(word, written).first->second; first != written)
    throw Error("'" + word + "' already has the pronunciation '" + first + "'; keep one");
}

}  // namespace

Lexicon read_lexicon(std::string_view bytes, const std::string& language, const std::string& where,
                     const Warn& warn) {
  const std::u32string text = plain_text(bytes);
  const std::vector<Line> lines = entry_lines(text);
  const char32_t separator = separator_of(lines);
  const std::optional<Header> header = header_of(lines, separator);
  Lexicon lexicon;
  for (const auto& [number, line] : lines) {
    const std::string at = where + ", line " + std::to_string(number);
    if (header && number <= header->number) {
      if (number < header->number && warn) warn(at + " stands above the header, so it is taken for a title.");
      continue;
    }
    try {
      add_entry(lexicon, line, cells_of(line, separator), header, language);
    } catch (const Error& error) {
      throw Error(at + ": " + error.what() + ".");
    }
  }
  if (lexicon.empty()) throw Error(where + " holds no pronunciations.");
  return lexicon;
}

const std::string* look_up(const Lexicon& lexicon, std::string_view word) {
  if (lexicon.empty()) return nullptr;
  const std::u32string key = key_of(unicode::decode(word));
  const std::u32string dotless = key.substr(0, key.find_last_not_of('.') + 1);
  for (const auto& form :
       {key, unicode::lower(key), unicode::capitalised(key), dotless, unicode::lower(dotless)})
    if (const auto found = lexicon.find(unicode::encode(form)); found != lexicon.end()) return &found->second;
  const std::u32string usual = narrowed(key);
  return usual == key ? nullptr : look_up(lexicon, unicode::encode(usual));
}

}  // namespace spssx
