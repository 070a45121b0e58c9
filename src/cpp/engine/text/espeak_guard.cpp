#include "engine/text/espeak_guard.h"

#include <algorithm>

#include "engine/text/phonetics.h"
#include "engine/text/pieces.h"
#include "engine/text/unicode.h"

namespace spssx {

namespace {

using Text = std::u32string_view;

constexpr int kLongestRun = 48, kMostDots = 12;
constexpr std::size_t kMostBytes = 700;  // past these, espeak-ng cuts a clause itself, at a hyphen too
constexpr std::size_t kLongestOrdinaryWord = 24, kLongestOrdinaryNumber = 9, kLongestOrdinaryPiece = 300;

struct Alphabet {
  std::string_view languages;
  Text ranges;  // the first and the last letter of each
};

constexpr Text kLatin = U"AZazÀÖØöøſƠơƯưȘțƏƏəəẠỹ";
constexpr Alphabet kAlphabets[]{{" ba be bg cv kk ky mk nog ru tt uk ", U"ЀџҐӹ"},
                                {" el grc ", U"ΆΆΈώ"},
                                {" cmn yue zh ", U"\u4e00\u9fa5"},
                                {" ja ", U"ぁゖァヺーー"},
                                {" ko ", U"가힣"},
                                {" hy hyw ", U"ԱՖաև"},
                                {" ka ", U"აჰ"},
                                {" he ", U"את"},
                                {" ar fa sd ug ur ", U"\u0621\u0652\u0671\u06d3"},
                                {" hi kok mr ne ", U"\u0901\u094d"},
                                {" as bn bpy ", U"\u0981\u09cd"},
                                {" pa ", U"\u0a01\u0a4d\u0a70\u0a71"},
                                {" gu ", U"\u0a81\u0acd"},
                                {" or ", U"\u0b01\u0b4d"},
                                {" ta ", U"\u0b82\u0bcd"},
                                {" te ", U"\u0c01\u0c4d"},
                                {" kn ", U"\u0c82\u0ccd"},
                                {" ml ", U"\u0d02\u0d4d\u0d7a\u0d7f"},
                                {" si ", U"\u0d82\u0ddf"},
                                {" th ", U"\u0e01\u0e4c"},
                                {" am ti ", U"\u1200\u135a"},
                                {" chr my shn ", U""}};

bool is_listed(std::string_view language, std::string_view list) {
  return list.find(' ' + std::string(language.substr(0, language.find('-'))) + ' ') != list.npos;
}

Text alphabet_of(std::string_view language) {
  for (const Alphabet& alphabet : kAlphabets)
    if (is_listed(language, alphabet.languages)) return alphabet.ranges;
  return kLatin;
}

bool is_in_word(char32_t sign) { return is_among(char32_t(unicode::major_category(sign)), U"LMN"); }

bool is_han(char32_t sign) { return sign >= 0x3400 && sign <= 0x9FFF; }

// A syllable of it becomes three letters.
bool is_hangul(char32_t sign) { return sign >= 0xAC00 && sign <= 0xD7A3; }

// How much of a word's buffers a character takes.
int weight_of(char32_t sign) {
  if (is_hangul(sign)) return 3;
  return sign >= 0x1000 && (sign < 0x1E00 || sign > 0x30FF) ? 2 : 1;
}

// At the last space that fits, if there is one.
void cut_to_size(Text text, std::vector<std::u32string>& pieces) {
  std::size_t bytes = 0, space = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == ' ' || is_han(text[at])) space = at;
    if ((bytes += unicode::encode(text[at]).size() * (is_hangul(text[at]) ? 3 : 1)) <= kMostBytes) continue;
    pieces.emplace_back(text.substr(0, space ? space : at));
    text.remove_prefix(pieces.back().size());
    at = bytes = space = 0;
  }
  pieces.emplace_back(text);
}

// espeak-ng ties a word to the one before it at a hyphen, and where Latin letters meet others. If that one
// has no sound, it walks back past the start of its list of phonemes.
bool is_joint(char32_t before, char32_t sign) {
  return sign == '-' || (is_in_word(before) && is_in_word(sign) && (before < 0x250) != (sign < 0x250));
}

bool is_within(char32_t sign, Text ranges) {
  for (std::size_t i = 0; i < ranges.size(); i += 2)
    if (sign >= ranges[i] && sign <= ranges[i + 1]) return true;
  return false;
}

// The first character of the block, if espeak-ng hands that block to a language of its own; else 0. It takes
// much that lies before the Korean syllables for Korean.
char32_t handed_block(char32_t sign) {
  constexpr Text kBlocks = U"\u0370\u03FF\u0530\u058F\u10A0\u10FF\uA700\uABFF";
  if (sign >= 0x1C90 && sign <= 0x1CBF) return 0x10A0;       // Georgian capitals
  if (sign >= 0x900 && sign <= 0xDFF) return sign & ~0x7Fu;  // those of India and Sri Lanka
  if ((sign >= 0x1100 && sign <= 0x11FF) || (sign >= 0xAC00 && sign <= 0xD7FF)) return 0xAC00;
  for (std::size_t i = 0; i < kBlocks.size(); i += 2)
    if (is_within(sign, kBlocks.substr(i, 2))) return kBlocks[i];
  return 0;
}

bool is_ordinary_word(Text word, Text alphabet, bool well_tried) {
  if (well_tried && word.find_first_not_of(U"0123456789") == word.npos)
    return word.size() <= kLongestOrdinaryNumber;
  if (well_tried && word.back() == '.') word.remove_suffix(1);
  std::size_t length = 0;
  char32_t before = 0;  // if it is a letter
  for (const char32_t sign : word) {
    const bool own = is_within(sign, alphabet);
    const char kind = unicode::major_category(sign);
    const bool joins = sign == '\'' || (well_tried && sign == '-');
    if (!(own && kind == 'L') && !(before && (joins || (own && kind == 'M')))) return false;
    before = own ? sign : 0;
    length += is_han(sign) ? 0 : std::size_t(weight_of(sign));
  }
  return before && length <= kLongestOrdinaryWord;
}

}  // namespace

std::vector<std::u32string> safe_pieces(Text text, std::string_view language,
                                        const std::function<bool(const std::u32string&)>& sounds) {
  const bool latin = alphabet_of(language) == kLatin, vietnamese = is_listed(language, " vi ");
  std::vector<std::u32string> pieces;
  std::u32string piece;
  std::u32string letters;  // since the last joint or other character
  int run = 0, dots = 0;
  for (char32_t sign : text) {
    // The former are commands, and the name of the latter holds a phoneme that Vietnamese lacks.
    if (sign < ' ' || (vietnamese && sign == '`')) sign = ' ';
    run = sign == ' ' || is_han(sign) ? 0 : run + weight_of(sign);
    if (run > kLongestRun || dots == kMostDots) {
      cut_to_size(piece, pieces);
      piece.clear();
      letters.clear();
      run = weight_of(sign), dots = 0;
    }
    const char32_t before = piece.empty() ? U' ' : piece.back();
    if (is_joint(before, sign) && (sign == '-' ? before != ' ' : !latin)) {
      if (letters.empty() || !sounds(letters)) piece += ' ';
      letters.clear();
    }
    piece += sign;
    dots += sign == '.';
    if (is_in_word(sign))
      letters += sign;
    else
      letters.clear();
  }
  cut_to_size(piece, pieces);
  return pieces;
}

std::u32string with_one_alphabet_a_word(Text piece, std::string_view language) {
  constexpr Text kPlainGreek = U"ΑΡΣΩαω";  // which every language uses as symbols
  const Text own = alphabet_of(language);
  const char32_t own_block = own.empty() ? 0 : handed_block(own[0]);
  const bool quenya_in_sindarin = is_listed(language, " sjn ");  // its q hands the word to Quenya
  const auto borrowed_script = [&](char32_t sign) {
    const std::string_view script = unicode::script(sign);
    const bool borrowed =
        script == "Latin" ? own != kLatin : script == "Greek" && handed_block(sign) != own_block;
    return borrowed ? script : std::string_view();
  };
  std::u32string kept;
  char32_t last = ' ';  // but for apostrophes and hyphens, which belong to any word
  for (char32_t sign : piece) {
    const char32_t block = handed_block(sign);
    if (block && block != own_block && !is_within(sign, kPlainGreek)) sign = ' ';
    if (quenya_in_sindarin && (sign == 'q' || sign == 'Q')) sign = 'c';
    if (sign != '\'' && sign != '-') {
      if (last != ' ' && sign != ' ' && borrowed_script(last) != borrowed_script(sign)) kept += ' ';
      last = sign;
    }
    kept += sign;
  }
  return kept;
}

bool is_well_tried(std::string_view language) { return is_listed(language, " de en es fr ru "); }

bool is_ordinary(Text piece, std::string_view language) {
  const Text alphabet = alphabet_of(language);
  const bool well_tried = is_well_tried(language);
  const std::vector<Text> words = split_at(piece, U' ');
  return piece.size() <= kLongestOrdinaryPiece && std::all_of(words.begin(), words.end(), [&](Text word) {
           return word.empty() || is_ordinary_word(word, alphabet, well_tried);
         });
}

}  // namespace spssx
