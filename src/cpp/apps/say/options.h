// The command line, under the names that `spssx say` uses.
#pragma once

#include <optional>
#include <vector>

#include "apps/library.h"

namespace spssx::apps {

struct BadUsage : Failure {
  using Failure::Failure;
};

struct Setting {
  spssx_control control;
  double value;
};

struct Options {
  std::vector<std::string> words;
  std::optional<std::string> file, labels, voice, output, lexicon;
  std::vector<Setting> settings;
  bool keep_timing = false, help = false, version = false;
};

extern const char kUsage[], kHelp[];

Options parse_options(const std::vector<std::string>& arguments);

// The library knows each control's range, so a value outside it is found only here.
void apply_settings(const Options& options, spssx_speech* speech);

}  // namespace spssx::apps
