// Where the programs find voices and espeak-ng. Paths in strings are in UTF-8.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace spssx::apps {

constexpr char kBuiltInName[] = "built-in";

std::string variable(const char* name);  // of the environment; empty if it is not set

std::string user_data_folder();

// The program or, on Windows, the library that this code is in.
std::filesystem::path own_file();

// Whether this is in a folder that needs nothing else, with its own built-in voice and espeak-ng.
bool is_self_contained();

struct VoicePlaces {
  std::string own;       // the folder of the user's named voices
  std::string shipped;   // a self-contained folder's `voices`; otherwise empty
  std::string built_in;  // a file; empty if this installation has none
};
VoicePlaces usual_voice_places();

// Each voice in a folder and its file, by the rules of spssx/_voice_folder.py.
std::map<std::string, std::string> voices_in(const std::string& folder);

// The names that the user has chosen as defaults, the latest first. Each serves its own language.
std::vector<std::string> default_voices(const std::string& folder);
void choose_default_voice(const std::string& folder, const std::string& name);

// A file wins over a name, but a folder does not. Throws Failure if it is neither.
std::string find_voice(const std::string& name_or_path);
bool is_voice_file(const std::filesystem::path& path);  // by its ending

// Chooses the espeak-ng of this folder, or the one that pip installed, if the environment names no other.
void use_espeak_nearby();

// For small files of settings. Nothing if it cannot be read.
std::optional<std::string> read_file(const std::filesystem::path& path);
// A reader sees the old content or all of the new, and a link stays a link. Throws Failure.
void replace_file(const std::filesystem::path& path, const std::string& content);

}  // namespace spssx::apps
