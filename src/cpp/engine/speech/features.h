// The acoustic features of an utterance, and what a voice means by them.
#pragma once

#include "engine/file/group.h"

namespace spssx {

// Everything that analysis and the vocoders must agree on.
struct FeatureSpec {
  // kBands is dB at multiples of 3 kHz. The others are the third streams of hts_engine and RHVoice.
  enum Aperiodicity { kBands, kLowPass, kRhVoice };

  explicit FeatureSpec(const Group& stored)
      : rate(stored.whole("rate", 4000, 192000)),
        frame_shift(stored.whole("frame_shift", 8, 4096)),
        spectrum_size(stored.whole("spectrum_size", 2, 256)),
        aperiodicity_size(stored.whole("aperiodicity_size", 0, 1023)),
        stage(stored.whole("stage", 0, 32, 0)),
        alpha(stored.number("alpha", -0.9, 0.9)),
        full_scale(stored.number("full_scale", 1e-6, 1e10, 1)),
        log_gain(stored.flag("log_gain", true)),
        aperiodicity_kind(
            Aperiodicity(stored.choice("aperiodicity_kind", {"bands", "low-pass", "rhvoice"}))) {}

  double frame_seconds() const { return double(frame_shift) / double(rate); }

  Index rate, frame_shift, spectrum_size, aperiodicity_size;
  Index stage;        // 0: a mel-cepstrum; more: a gain, then MGC-LSP with gamma = -1 / stage
  double alpha;       // the frequency warping
  double full_scale;  // of the samples that the spectrum describes
  bool log_gain;      // of MGC-LSP
  Aperiodicity aperiodicity_kind;
};

// One row a frame. Frame t covers the times [t, t + 1) × frame_seconds, and describes the middle of them.
struct Features {
  Table spectrum;
  Table log_f0;  // one column: the natural logarithm of hertz, NaN where unvoiced
  Table aperiodicity;

  Index frames() const { return log_f0.rows; }
};

}  // namespace spssx
