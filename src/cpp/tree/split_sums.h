// For every question, the sums over those samples of a node that answer yes.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "bits.h"
#include "simd/aligned.h"
#include "tree/moments.h"

namespace spssx {

// Where each quantity lies in a row of sums.
struct SumLayout {
  static constexpr Index kSamples = 0;
  static constexpr Index kFingerprint = 1;  // a sum of random integers: equal for equal sets of samples
  static constexpr Index kFrames = 2;       // present or not
  static constexpr Index kCounts = 3;
  Index counts, size;

  Index sums() const { return kCounts + counts; }
  Index squares() const { return sums() + size; }
  Index width() const { return (squares() + size + 3) / 4 * 4; }
};

struct NodeSums {
  AlignedVector<double> all;  // one row
  AlignedVector<double> yes;  // a row for each question; only those of the questions asked are meaningful
};

class SplitSummer {
 public:
  // `frames` is empty, or each sample's frames with the missing ones counted in.
  SplitSummer(Matrix<const Word> answers, Index questions, const Moments& moments, Span<const float> frames);

  const SumLayout& layout() const { return layout_; }
  // `on_block` is told the size of each block of samples that has been added.
  void sum(
      Span<const std::int32_t> samples, const std::vector<int>& questions, NodeSums& out,
      const std::function<void(Index)>& on_block = [](Index) {});

 private:
  void load_block(Span<const std::int32_t> samples);
  void add_block(Index samples, const std::vector<int>& questions, NodeSums& out);

  Matrix<const Word> answers_;
  Index questions_;
  Moments moments_;
  Span<const float> frames_;
  SumLayout layout_;
  AlignedVector<double> rows_, block_total_;  // of the 64 samples at hand
  std::vector<Word> said_yes_;                // a word for each question, a bit for each of those samples
};

}  // namespace spssx
