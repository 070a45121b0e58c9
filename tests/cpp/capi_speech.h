// Speaking through the C interface, for its tests.
#pragma once

#include <gtest/gtest.h>

#include <vector>

#include "apps/library.h"

using spssx::apps::checked, spssx::apps::open_speech, spssx::apps::open_voice;

struct Timed {
  std::string text;
  double start, end;
  std::size_t first_character, end_character;
  double block_start, block_end;  // of the block that carried it
};

struct Heard {
  std::vector<float> samples;
  std::vector<Timed> phones, words, marks;
  std::size_t longest_block = 0;

  // Until the speech has no more, for the reason that is returned. The fixtures speak at 8 kHz.
  spssx_status read(spssx_speech* speech, double rate = 8000);
};

std::string fixture(
    const std::string& name);  // the path of a voice; "text" reads letters, and the rest labels
std::string built_in();
std::string content_of(const std::string& path);
std::vector<float> recorded(const std::string& voice, const std::string& array);

spssx_status write(spssx_speech* speech, const std::string& text);
Heard speak(spssx_speech* speech, const std::string& text);
Heard speak(const spssx_voice* voice, const std::string& text);

testing::AssertionResult fails(spssx_status status, spssx_status expected, const std::string& words);
