// Runs one call of espeak-ng in a passing copy of this process, which takes any crash or hang with it.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace spssx {

// What `work` appends to its string, or nothing if it crashes or hangs. It runs in this process where there
// can be no child: on Windows, in a sandbox, and if SPSSX_ESPEAK_IN_PROCESS is set.
std::optional<std::string> in_child(const std::function<void(std::string&)>& work);

// What `work` appends in this process. On Windows, nothing if it touches memory that is not there: the call
// is abandoned, with no destructors run, and the host goes on.
std::optional<std::string> in_process(const std::function<void(std::string&)>& work);

}  // namespace spssx
