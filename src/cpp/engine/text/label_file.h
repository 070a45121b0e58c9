// HTS label files, as HTS, HTK and Festival write them.
#pragma once

#include "engine/labels/label.h"

namespace spssx {

struct LabelFile {
  Label label;
  Index states = 1;                 // the lines that each phone took
  std::vector<double> state_times;  // with more than one state and times: each phone's boundaries, in seconds
};

// Throws Error, naming `where` and the line.
LabelFile parse_label(std::string_view text, const std::string& where, Index first_line = 1);

}  // namespace spssx
