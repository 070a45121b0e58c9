// From a path to bytes, and from the bytes of either kind of voice file to an archive.
#pragma once

#include "engine/file/archive.h"

namespace spssx {

// Throws Error if the file cannot be read, or does not start as a voice does.
Content read_voice_file(const std::string& path);

// Throws Error, naming `where`, if it is neither kind, and otherwise as Archive does.
std::shared_ptr<const Archive> open_archive(const Content& content, const std::string& where);

}  // namespace spssx
