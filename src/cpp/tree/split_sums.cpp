#include "tree/split_sums.h"

#include <algorithm>

#include "simd/dispatch.h"

namespace spssx {
namespace {

// Small enough that sums over millions of samples stay exact in a double.
double fingerprint(std::uint64_t sample) {
  std::uint64_t x = (sample + 1) * 0x9E3779B97F4A7C15ull;
  x = (x ^ (x >> 31)) * 0xD6E8FEB86659FD93ull;
  return double(x >> 34);
}

// Adds kWidth columns of the chosen rows to `out`, in registers. Most of a block is summed as all less the
// rest.
template <int kWidth>
void add_columns(Word chosen, Word block, const double* rows, Index stride, const double* total,
                 double* out) {
  const bool most = 2 * count_bits(chosen) > count_bits(block);
  double sum[kWidth] = {};
  for (Word left = most ? block & ~chosen : chosen; left; left &= left - 1) {
    const double* row = rows + lowest_bit(left) * stride;
#pragma omp simd
    for (int c = 0; c < kWidth; ++c) sum[c] += row[c];
  }
  const double sign = most ? -1 : 1, base = most ? 1 : 0;
#pragma omp simd
  for (int c = 0; c < kWidth; ++c) out[c] += base * total[c] + sign * sum[c];
}

}  // namespace

SplitSummer::SplitSummer(Matrix<const Word> answers, Index questions, const Moments& moments,
                         Span<const float> frames)
    : answers_(answers),
      questions_(questions),
      moments_(moments),
      frames_(frames),
      layout_{moments.count.cols, moments.mean.cols},
      rows_(kWordBits * layout_.width()),
      block_total_(layout_.width()),
      said_yes_(kWordBits * answers.cols) {}

void SplitSummer::sum(Span<const std::int32_t> samples, const std::vector<int>& questions, NodeSums& out,
                      const std::function<void(Index)>& on_block) {
  const Index width = layout_.width();
  out.all.assign(width, 0.0);
  out.yes.resize(questions_ * width);
  for (int q : questions) std::fill_n(&out.yes[q * width], width, 0.0);
  for (Index first = 0; first < samples.size; first += kWordBits) {
    const auto block = samples.slice(first, std::min(first + kWordBits, samples.size));
    vectorised([&] {
      load_block(block);
      add_block(block.size, questions, out);
    });
    on_block(block.size);
  }
}

void SplitSummer::load_block(Span<const std::int32_t> samples) {
  const Index width = layout_.width();
  std::fill(block_total_.begin(), block_total_.end(), 0.0);
  std::fill(said_yes_.begin(), said_yes_.end(), 0);
  for (Index i = 0; i < samples.size; ++i) {
    const Index sample = samples[i];
    const float *mean = moments_.mean[sample], *variance = moments_.variance[sample];
    double *row = &rows_[i * width], *sums = row + layout_.sums(), *squares = row + layout_.squares();
    row[SumLayout::kSamples] = 1;
    row[SumLayout::kFingerprint] = fingerprint(sample);
    row[SumLayout::kFrames] = frames_.size ? frames_[sample] : moments_.count[sample][0];
    std::copy_n(moments_.count[sample], layout_.counts, row + SumLayout::kCounts);
    for (Index d = 0; d < layout_.size; ++d) {
      const double count = moments_.count_of(sample, d);
      sums[d] = count * mean[d];
      squares[d] = sums[d] * mean[d] + count * variance[d];
    }
    for (Index c = 0; c < width; ++c) block_total_[c] += row[c];
    for (Index w = 0; w < answers_.cols; ++w) said_yes_[w * kWordBits + i] = answers_[sample][w];
  }
  for (Index w = 0; w < answers_.cols; ++w) transpose_bits(&said_yes_[w * kWordBits]);
}

void SplitSummer::add_block(Index samples, const std::vector<int>& questions, NodeSums& out) {
  const Index width = layout_.width();
  const Word block = ~Word(0) >> (kWordBits - samples);
  for (Index c = 0; c < width; ++c) out.all[c] += block_total_[c];
  // A strip of columns at a time, so that the block's rows stay in the first-level cache.
  Index c = 0;
  const auto add_strips = [&](auto strip) {
    for (; c + strip.value <= width; c += strip.value)
      for (int q : questions)
        if (const Word chosen = said_yes_[q])
          add_columns<decltype(strip)::value>(chosen, block, &rows_[c], width, &block_total_[c],
                                              &out.yes[q * width + c]);
  };
  add_strips(std::integral_constant<int, 52>());  // 13 of the 16 vector registers
  add_strips(std::integral_constant<int, 32>());
  add_strips(std::integral_constant<int, 16>());
  add_strips(std::integral_constant<int, 12>());
  add_strips(std::integral_constant<int, 4>());
}

}  // namespace spssx
