#include "engine/text/espeak_locales.h"

#include "engine/text/pieces.h"

namespace spssx {

namespace {

constexpr struct {
  std::string_view written, code;
} kSynonyms[]{{"zh", "cmn"}, {"no", "nb"}, {"nn", "nb"},  {"iw", "he"},  {"in", "id"},
              {"mo", "ro"},  {"sh", "hr"}, {"prs", "fa"}, {"kmr", "ku"}, {"chr", "chr-us-qaaa-x-west"}};

constexpr struct {
  std::string_view language, regions, code;
} kDialects[]{{"en", " ca pr ph gu as mp um vi lr fm mh pw ", "en-us"},
              {"en", " ag ai bb bs bz dm gd gy jm kn ky lc ms tc tt vc vg ", "en-029"},
              {"es", " ar bo br bz cl co cr cu do ec gt hn ni pa pe pr py sv us uy ve ", "es-419"}};

std::string espeak_name(std::string_view language) {
  for (const auto& synonym : kSynonyms)
    if (language == synonym.written) return std::string(synonym.code);
  return std::string(language);
}

bool is_number(std::string_view subtag) { return subtag.find_first_not_of("0123456789") == subtag.npos; }

}  // namespace

std::vector<std::string> nearest_languages(const std::string& locale) {
  std::vector<std::string_view> subtags = split_at<char>(locale, '-');
  const bool prefixed =
      subtags.size() > 1 && subtags[0] == "zh" && (subtags[1] == "cmn" || subtags[1] == "yue");
  if (prefixed) subtags.erase(subtags.begin());
  std::vector<std::string> codes{espeak_name(locale.substr(prefixed ? 3 : 0))};

  std::size_t next = 1;
  std::string script, region;
  if (next < subtags.size() && subtags[next].size() == 4 && !is_number(subtags[next]))
    script = subtags[next++];
  if (next < subtags.size() && subtags[next].size() == (is_number(subtags[next]) ? 3 : 2))
    region = subtags[next];
  const bool cantonese = subtags[0] == "zh" && (region == "hk" || region == "mo");
  const std::string base = cantonese ? "yue" : espeak_name(subtags[0]);

  if (!region.empty()) codes.push_back(base + '-' + region);
  for (const auto& dialect : kDialects)
    if (base == dialect.language && dialect.regions.find(' ' + region + ' ') != std::string_view::npos)
      codes.emplace_back(dialect.code);
  if (subtags.back() == "valencia") codes.push_back(base + "-va");
  if (!script.empty()) codes.push_back(base + '-' + script);
  codes.push_back(base == "en" ? "en-gb" : base);
  return codes;
}

}  // namespace spssx
