// What a listener may change, and how each change acts on the features.
#pragma once

#include "engine/labels/label.h"
#include "engine/models/model.h"
#include "engine/speech/features.h"

namespace spssx {

struct Controls {
  double speed = 1;
  double pitch_shift = 0;  // semitones
  double pitch_range = 1;  // scales log F0 about the utterance's mean
  double volume = 0;       // dB
  double gv = 1;           // 0 turns off the three at the end, whatever they say
  double rate = 0;         // Hz; 0 is the voice's own
  double plain = 0;        // 1 reads SSML as text
  double punctuation = 0;
  double sharpening = 1;  // global variance, the postfilter and the refiner
  double echo = 1;        // the reflections of a voice that has any
  double question_rise = 1;

  bool sharpens() const { return gv != 0 && sharpening != 0; }
  bool echoes() const { return gv != 0 && echo != 0; }
  bool raises_questions() const { return gv != 0 && question_rise != 0; }
};

struct ControlRange {
  const char* name;
  double Controls::* value;
  double low, high;
  bool whole;
};

// In the order of spssx_control.
constexpr ControlRange kControlRanges[]{
    {"speed", &Controls::speed, 0.5, 8, false},
    {"pitch_shift", &Controls::pitch_shift, -24, 24, false},
    {"pitch_range", &Controls::pitch_range, 0, 4, false},
    {"volume", &Controls::volume, -60, 20, false},
    {"gv", &Controls::gv, 0, 1, true},
    {"rate", &Controls::rate, 4000, 192000, true},
    {"plain", &Controls::plain, 0, 1, true},
    {"punctuation", &Controls::punctuation, 0, 3, true},
    {"sharpening", &Controls::sharpening, 0, 1, true},
    {"echo", &Controls::echo, 0, 1, true},
    {"question_rise", &Controls::question_rise, 0, 1, true},
};

// Throws std::invalid_argument, with a sentence, if the value is out of range.
void set_control(Controls& controls, Index which, double value);

// The listener's pitch, and the pitch and volume that SSML asks of each phone.
void change_delivery(Features& features, const FeatureSpec& spec, const Label& label,
                     const std::vector<Index>& lengths, const Controls& controls);

// Resamples the finished trajectories in time, and gives the new frame at which each phone starts, and the
// end.
//
// Shortening the states instead would stop at one frame each, and their deltas would keep the trajectory from
// reaching its targets.
std::vector<Index> change_speed(Features& features, const FeatureSpec& spec, const Label& label,
                                Durations durations, double speed);

}  // namespace spssx
