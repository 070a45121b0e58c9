// Reads text or SSML with a language file and a lexicon. Cutting the text into writes must change nothing.
//
// The first byte chooses the language, the second the options and the third the cuts. Then come the text and,
// each after a byte 0x1E, a language file and a lexicon.
#include <cstdint>
#include <cstdlib>
#include <map>

#include "engine/text/front_end.h"
#include "engine/text/phonemiser.h"
#include "engine/text/unicode.h"

using namespace spssx;

namespace {

// A vowel for each word, and a consonant for each of its first bytes.
std::optional<std::string> stand_in(const std::string& text, const std::string&) {
  std::string ipa;
  std::size_t length = 0;
  for (const unsigned char byte : text + " ") {
    if (byte == ' ' && length) ipa += "ˈa ";
    length = byte == ' ' ? 0 : length + 1;
    if (length == 1) ipa += "ptkmnsl"[byte % 7];
  }
  return ipa;
}

std::string_view take_part(std::string_view& rest) {
  const std::string_view part = rest.substr(0, rest.find('\x1E'));
  rest.remove_prefix(std::min(rest.size(), part.size() + 1));
  return part;
}

std::string read(const FrontEnd& front_end, const ReadingOptions& options, std::string_view lexicon,
                 std::string_view text, std::size_t step) {
  const Index length = Index(unicode::decode(text).size());
  std::string result;
  TextReader reader(front_end, options, lexicon, [](const std::string&) {});
  for (bool ended = false; !ended; text.remove_prefix(std::min(step, text.size()))) {
    reader.write(text.substr(0, step));
    if ((ended = text.size() <= step)) reader.end();
    while (const std::optional<Label> label = reader.next()) {
      for (const WrittenWord& word : label->words) {
        if (word.start < 0 || word.start >= word.end || word.end > length) std::abort();
        result += word.text + " " + std::to_string(word.start) + " " + std::to_string(word.end_phone) + " ";
      }
      for (const Bookmark& bookmark : label->bookmarks)
        result += bookmark.name + std::to_string(bookmark.phone);
      result += std::to_string(label->contexts.size()) + "\n";
    }
  }
  return result;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const char* const kLanguages[] = {"en-us", "en-gb", "de",  "fr-fr",  "es",
                                           "ru",    "sv",    "cmn", "letters"};
  static std::map<std::string, std::unique_ptr<FrontEnd>> shipped;
  if (size < 3) return 0;
  if (shipped.empty()) use_phonemiser(stand_in);
  std::string_view rest(reinterpret_cast<const char*>(data) + 3, size - 3);
  const std::string_view text = take_part(rest), rules = take_part(rest);
  FrontEndSettings settings;
  settings.language = kLanguages[data[0] % std::size(kLanguages)];
  settings.rules = rules;
  const ReadingOptions options{data[1] % 8 == 7, data[1] / 8 % 8 < 4 ? 0 : data[1] / 8 % 4};
  std::unique_ptr<FrontEnd> own;
  std::unique_ptr<FrontEnd>& front_end = rules.empty() ? shipped[settings.language] : own;
  std::string whole;
  try {
    if (!front_end) front_end = std::make_unique<FrontEnd>(settings);
    whole = read(*front_end, options, rest, text, text.size());
  } catch (const Error&) {
    return 0;
  }
  if (read(*front_end, options, rest, text, 1 + data[2] % 16) != whole) std::abort();
  return 0;
}
