// Networks that turn a generated mel-cepstrum into a longer and sharper one, frame by frame.
//
// A frame is z = (mel-cepstrum, voiced, log F0), less `centre`, times `scale` and within ±kLargestInput; an
// unvoiced frame has 0 for its pitch. A tap (k, m) gives z[t + k][m] - z[t][m], or z[t][m] if k is 0. A
// network takes the taps x of every `stride`th frame, and gives what to add to that frame and to those up to
// the next.
//
// One that comes from the base has a list of layers. The frames that it has changed then go through `filter`,
// which holds a column of taps over time for each coefficient, and `share` of the whole change is kept.
//
// One that was learnt from nothing has a stride of 1, and with r for the rectifier gives
// [r(r(x W0) W1), x's first] W2, where W2 has a row for as many of x as it likes.
#pragma once

#include "engine/models/parts/stack.h"
#include "engine/speech/features.h"

namespace spssx {

class Refiner {
 public:
  Refiner(const Group& stored, const FeatureSpec& spec);

  Index size() const { return size_; }  // of a refined mel-cepstrum

  // Writes the frames from `first` on. Each depends on the features alone, and not on how many are asked for.
  void refine(const Features& features, Index first, Matrix<float> out) const;

 private:
  struct Network {
    Network(const Group& stored, Index columns, Index outputs);

    Tensor<std::int32_t> taps;
    Index stride;
    Stack layers;
    TableOf<float> filter;  // it has no rows if there is none
    float share;
  };

  TableOf<float> standardised(const Features& features, Index first, Index end) const;
  TableOf<float> changes(const Network& network, const Features& features, Index first, Index end) const;
  void add_filtered(const Network& network, const Features& features, Index first, Matrix<float> out) const;
  void add(const Network& network, const Features& features, Index first, Matrix<float> out) const;

  Index size_;
  Tensor<float> centre_, scale_;
  std::vector<Network> networks_;  // one for each voice of a mix
};

}  // namespace spssx
