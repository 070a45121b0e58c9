// An utterance as a series of phones in context.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "view.h"

namespace spssx {

constexpr Index kMostPhones = 20000;  // about half an hour of speech
constexpr Index kLongestContext = 4000;

// Phones `first_phone` up to `end_phone` say `text`, the input's code points `start` up to `end`.
struct WrittenWord {
  std::string text;
  Index first_phone = 0, end_phone = 0, start = 0, end = 0;
};

// An SSML mark, reached as `phone` starts. That may be one past the last.
struct Bookmark {
  std::string name;
  Index phone = 0, start = 0, end = 0;
};

// What SSML asks of a phone. It combines with the listener's controls.
struct Delivery {
  double speed = 1, pitch_shift = 0, pitch_range = 1, volume = 0;  // a factor, semitones, a factor, dB
  double pitch_hertz = 0;                                          // if above 0, moves the mean pitch there
  double seconds = -1;  // if not negative, how long this pause lasts
};

struct Label {
  std::vector<std::string> contexts;
  std::vector<double> times;  // empty, or each phone's start and end in seconds
  std::vector<WrittenWord> words;
  std::vector<Bookmark> bookmarks;
  std::vector<Delivery> delivery;  // empty, or one a phone
};

// The centre phone: between the first `-` and the next `+`, either of which may be missing.
std::string_view phone_of(std::string_view context);

Span<const std::string_view> pause_names();  // in lower case
bool is_pause(std::string_view phone);

}  // namespace spssx
