// Where the programs find voices and espeak-ng. Paths are in UTF-8.
#pragma once

#include <map>
#include <string>

namespace spssx::apps {

std::string variable(const char* name);  // of the environment; empty if it is not set

std::string user_data_folder();

// Each of the user's own voices and its file, by the rules of spssx/_voice_folder.py.
std::map<std::string, std::string> named_voices();

// A file wins over a name, but a folder does not. Throws Failure if it is neither.
std::string find_voice(const std::string& name_or_path);

std::string built_in_voice();  // empty if this installation has none

// Chooses the espeak-ng that pip installed beside this program, if the environment names no other.
void use_espeak_nearby();

}  // namespace spssx::apps
