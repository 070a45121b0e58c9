// Where the programs find voices and espeak-ng. Paths in strings are in UTF-8.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "engine/file/user_folders.h"
#include "engine/text/espeak_system.h"

namespace spssx::apps {

// The program or, on Windows, the library that this code is in.
std::filesystem::path own_file();

// Whether this is in a folder that needs nothing else, with its own built-in voice and espeak-ng.
bool is_self_contained();

VoicePlaces usual_voice_places();

// Puts it first among `default_voices`.
void choose_default_voice(const std::string& folder, const std::string& name);

// A file wins over a name, but a folder does not. Throws Failure if it is neither.
std::string find_voice(const std::string& name_or_path);

// Chooses the espeak-ng of this folder, or the one that pip installed, if the environment names no other.
void use_espeak_nearby();

// For small files of settings. Nothing if it cannot be read.
std::optional<std::string> read_file(const std::filesystem::path& path);
// A reader sees the old content or all of the new, and a link stays a link. Throws Failure.
void replace_file(const std::filesystem::path& path, const std::string& content);

}  // namespace spssx::apps
