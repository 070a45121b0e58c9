#include "engine/text/espeak_voices.h"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <tuple>
#include <vector>

#include "engine/text/espeak_system.h"

namespace spssx {

namespace {

namespace fs = std::filesystem;

constexpr int kUsualPriority = 5;  // the lowest wins

struct VoiceFile {
  EspeakVoice voice;
  std::vector<std::pair<std::string, int>> claims;
};

bool is_there(const fs::path& path) {
  std::error_code ignored;
  return fs::exists(path, ignored);
}

std::vector<fs::directory_entry> entries_of(const fs::path& folder) {
  std::vector<fs::directory_entry> entries;
  std::error_code failure;
  for (fs::directory_iterator at(folder, failure), end; !failure && at != end; at.increment(failure))
    entries.push_back(*at);
  return entries;
}

std::string lowered(std::string text) {
  for (char& sign : text) sign += sign >= 'A' && sign <= 'Z' ? 'a' - 'A' : 0;
  return text;
}

// Removes the first word of `line`, and the spaces after it.
std::string take_word(std::string& line) {
  std::string word = line.substr(0, line.find_first_of(" \t"));
  line.erase(0, line.find_first_not_of(" \t", word.size()));
  return word;
}

// Visits "family/Name" and the like until `visit` returns true.
template <class Visit>
void visit_files(const fs::path& data, Visit visit) {
  std::error_code ignored;
  std::vector<fs::directory_entry> families = entries_of(data / "lang");
  // English is asked for most.
  std::partition(families.begin(), families.end(),
                 [](auto& entry) { return entry.path().filename() == "gmw"; });
  for (const fs::directory_entry& family : families) {
    const std::string name = family.path().filename().u8string();
    if (!family.is_directory(ignored) && visit(name)) return;
    for (const fs::directory_entry& file : entries_of(family.path()))
      if (visit(name + '/' + file.path().filename().u8string())) return;
  }
}

VoiceFile read_voice(const fs::path& data, const std::string& file) {
  VoiceFile read{{"", file, ""}, {}};
  std::string dictionary;
  std::ifstream lines(data / "lang" / fs::u8path(file));
  for (std::string line; std::getline(lines, line);) {
    std::string rest = line.substr(0, line.find("//"));
    rest.erase(rest.find_last_not_of(" \t\r") + 1);
    const std::string key = take_word(rest);
    if (key != "dict_min") read.voice.settings += line + '\n';
    if (key == "name") read.voice.name = rest;
    if (key == "dictionary") dictionary = take_word(rest);
    if (key == "language") {
      const std::string code = lowered(take_word(rest));
      read.claims.emplace_back(code, rest.empty() ? kUsualPriority : std::atoi(rest.c_str()));
      if (dictionary.empty()) dictionary = code.substr(0, code.find('-'));
    }
  }
  // Some releases list a language but leave out its dictionary.
  if (!is_there(data / fs::u8path(dictionary + "_dict"))) read.claims.clear();
  return read;
}

}  // namespace

std::map<std::string, EspeakVoice> espeak_voices(const std::string& data) {
  std::map<std::string, EspeakVoice> voices;
  std::map<std::string, int> priorities;
  visit_files(fs::u8path(data), [&](const std::string& file) {
    const auto [voice, claims] = read_voice(fs::u8path(data), file);
    for (const auto& [code, priority] : claims) {
      if (!voices.count(code) ||
          std::tie(priority, voice.name) < std::tie(priorities[code], voices[code].name))
        priorities[code] = priority, voices[code] = voice;
    }
    return false;
  });
  return voices;
}

std::optional<EspeakVoice> espeak_voice(const std::string& data, std::string language) {
  // Nearly every language has a file of its own name, or of its name without the region.
  std::optional<EspeakVoice> found;
  for (const std::string& name : {language, language.substr(0, language.find('-'))}) {
    visit_files(fs::u8path(data), [&](const std::string& file) {
      if (lowered(file.substr(file.find('/') + 1)) != name) return false;
      const auto [voice, claims] = read_voice(fs::u8path(data), file);
      for (const auto& claim : claims)
        if (claim.first == language) found = voice;
      return true;
    });
    if (found) return found;
  }
  const std::map<std::string, EspeakVoice> voices = espeak_voices(data);
  for (std::size_t end = language.size(); end != language.npos; end = language.rfind('-')) {
    language.resize(end);
    if (const auto known = voices.find(language); known != voices.end()) return known->second;
  }
  return {};
}

std::string wheel_folder() {
  for (const char* variable : {"VIRTUAL_ENV", "CONDA_PREFIX"}) {
    const fs::path prefix = fs::u8path(environment_variable(variable));
    if (prefix.empty()) continue;
    std::vector<fs::path> libraries{prefix / "Lib"};
    for (const fs::directory_entry& entry : entries_of(prefix / "lib"))
      if (entry.path().filename().u8string().rfind("python3", 0) == 0) libraries.push_back(entry.path());
    for (const fs::path& library : libraries)
      if (const fs::path folder = library / "site-packages" / "espeakng_loader"; is_there(folder))
        return folder.u8string();
  }
  return {};
}

bool holds_espeak_data(const std::string& folder) { return is_there(fs::u8path(folder) / "phontab"); }

}  // namespace spssx
