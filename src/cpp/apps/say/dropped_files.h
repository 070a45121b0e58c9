// Files dropped on the program's icon: each text is spoken to a WAV file beside it.
#pragma once

#include "apps/say/options.h"

namespace spssx::apps {

// What to do for each text file, in the voice that was dropped with them or else in the user's default.
// Empty unless every argument is a file: by its whole path, as a file manager gives it, or a .txt or a voice.
// That holds only on Windows and in a self-contained folder; elsewhere arguments are always text.
std::vector<Options> dropped_files(const std::vector<std::string>& arguments);

// A window that Windows opened for this program would close before its last words could be read.
void keep_window_open();

}  // namespace spssx::apps
