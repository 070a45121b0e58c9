// Where a user's own voices and lexicons lie. Paths are in UTF-8.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

namespace spssx {

std::string user_data_folder();
std::string user_voice_folder();
std::string user_lexicon_folder();

constexpr char kBuiltInName[] = "built-in";
constexpr char kDefaultVoicesFile[] = "default.txt";  // in the user's folder of voices

struct VoicePlaces {
  std::string own;       // the folder of the user's named voices
  std::string shipped;   // a self-contained folder's `voices`; otherwise empty
  std::string built_in;  // a file; empty if this installation has none
};

bool is_voice_file(const std::filesystem::path& path);  // by its ending

// Each voice in a folder and its file, by the rules of spssx/_voice_folder.py.
std::map<std::string, std::string> voices_in(const std::string& folder);

// The names that the user has chosen as defaults, the latest first. Each serves its own language.
std::vector<std::string> default_voices(const std::string& folder);

// What changes when a file is written.
struct FileStamp {
  std::int64_t changed = 0;
  std::uintmax_t size = 0;  // 0 if there is no such file

  bool operator==(const FileStamp& other) const { return changed == other.changed && size == other.size; }
};
FileStamp stamp_of(const std::string& path);

}  // namespace spssx
