// Small networks that turn a generated mel-cepstrum into a longer and sharper one, frame by frame.
//
// A frame is z = (mel-cepstrum, voiced, log F0), less `centre`, times `scale` and within ±kLargestInput; an
// unvoiced frame has 0 for its pitch. A tap (k, m) gives z[t + k][m] - z[t][m], or z[t][m] if k is 0. With x
// for the taps and r for the rectifier, a network adds [r(r(x W0) W1), x's first] W2 to the mel-cepstrum,
// where W2 has a row for as many of x as it likes. Each W is codes × a scale for each column, and has a bias.
#pragma once

#include "engine/speech/features.h"

namespace spssx {

class Refiner {
 public:
  Refiner(const Group& stored, const FeatureSpec& spec);

  Index size() const { return size_; }  // of a refined mel-cepstrum

  // Writes the frames from `first` on. Each depends on the features alone, and not on how many are asked for.
  void refine(const Features& features, Index first, Matrix<float> out) const;

 private:
  struct Layer {
    Layer(const Group& stored, Index inputs, Index outputs);
    Matrix<const std::int8_t> matrix() const { return {codes.data, codes.shape[0], codes.shape[1]}; }

    Tensor<std::int8_t> codes;
    Tensor<float> scale, bias;
  };
  struct Network {
    Network(const Group& stored, Index columns, Index outputs);
    // `frames` holds z from kFarthestTap frames before the first of `out` to as many after its last.
    void add(Matrix<const float> frames, Matrix<float> out) const;

    Tensor<std::int32_t> taps;
    Layer first, second, last;
  };

  TableOf<float> standardised(const Features& features, Index first, Index count) const;

  Index size_;
  Tensor<float> centre_, scale_;
  std::vector<Network> networks_;  // one for each voice of a mix
};

}  // namespace spssx
