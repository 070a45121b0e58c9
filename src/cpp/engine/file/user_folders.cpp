#include "engine/file/user_folders.h"

#include <fstream>

#include "engine/text/espeak_system.h"

namespace spssx {

namespace fs = std::filesystem;

std::string user_data_folder() {
#ifdef _WIN32
  return environment_variable("LOCALAPPDATA");
#else
  if (const std::string chosen = environment_variable("XDG_DATA_HOME"); chosen[0] == '/') return chosen;
#ifdef __APPLE__
  return environment_variable("HOME") + "/Library/Application Support";
#else
  return environment_variable("HOME") + "/.local/share";
#endif
#endif
}

std::string user_voice_folder() {
  const std::string chosen = environment_variable("SPSSX_VOICES");
  return chosen.empty() ? (fs::u8path(user_data_folder()) / "spssx" / "voices").u8string() : chosen;
}

std::string user_lexicon_folder() {
  const std::string chosen = environment_variable("SPSSX_LEXICONS");
  return chosen.empty() ? (fs::u8path(user_data_folder()) / "spssx" / "lexicons").u8string() : chosen;
}

bool is_voice_file(const fs::path& path) {
  return path.extension() == ".spssx" || path.extension() == ".htsvoice";
}

std::map<std::string, std::string> voices_in(const std::string& folder) {
  std::map<std::string, std::string> voices;
  if (folder.empty()) return voices;
  std::error_code error, ignored;
  for (fs::directory_iterator entry(fs::u8path(folder), error); entry != fs::directory_iterator();
       entry.increment(error)) {
    const fs::path& path = entry->path();
    const std::string name = path.stem().u8string();
    if (name[0] == '.' || !is_voice_file(path) || !fs::is_regular_file(path, ignored)) continue;
    if (path.extension() == ".spssx" || !voices.count(name)) voices[name] = path.u8string();
  }
  return voices;
}

std::vector<std::string> default_voices(const std::string& folder) {
  const fs::path path = fs::u8path(folder) / kDefaultVoicesFile;
  std::vector<std::string> names;
  if (!stamp_of(path.u8string()).size) return names;
  std::ifstream file(path, std::ios::binary);
  for (std::string line; std::getline(file, line);) {
    if (line.rfind("\xEF\xBB\xBF", 0) == 0) line.erase(0, 3);
    line.erase(line.find_last_not_of(" \t\r") + 1);
    if (!line.empty()) names.push_back(line.substr(line.find_first_not_of(" \t")));
  }
  return names;
}

FileStamp stamp_of(const std::string& path) {
  std::error_code error;
  FileStamp stamp;
  stamp.size = fs::file_size(fs::u8path(path), error);
  if (error) return {};
  stamp.changed = fs::last_write_time(fs::u8path(path), error).time_since_epoch().count();
  return stamp;
}

}  // namespace spssx
