// How many frames each state lasts.
#pragma once

#include "engine/speech/plan.h"

namespace spssx {

constexpr Index kMostFrames = 360000;  // half an hour at 5 ms; an utterance is generated in one piece

// Throws Error unless an utterance may have that many.
void require_speakable(double frames, const FeatureSpec& spec);

// (phones, states). Given each phone's start and end in seconds, phones keep those, and a state may get no
// frame.
TableOf<std::int64_t> state_durations(const Voice& voice, const Contexts& contexts,
                                      Span<const double> times = {});

// The likeliest whole durations that add up to a phone's `frames`, in place of `mean`.
//
// Yoshimura's d = mean + ρ variance, with ρ set by the total and no state under one frame. A phone with fewer
// frames than states is shared in proportion to the means.
void divide_phone(double frames, Span<double> mean, const double* variance);

// Lengthens an utterance's opening pause, if it starts a paragraph, a heading or a chapter or follows a
// heading.
void pause_before(Division division, double speed, const FeatureSpec& spec, Plan& plan);

// Makes all its times later.
void delay(Timeline& timeline, double seconds);

}  // namespace spssx
