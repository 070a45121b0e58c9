// Samples go down a tree in sets, so that a split is decoded once for all that reach it, and breadth first,
// so that it is fetched long before it is used.
#include <algorithm>
#include <stdexcept>

#include "interrupt.h"
#include "simd/aligned.h"
#include "simd/codes.h"
#include "simd/dispatch.h"
#include "tree/packed_forest.h"

namespace spssx {
namespace {

constexpr Index kSetSize = 2 * kWordBits;

template <class T>
T read_as(const std::uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// Eight fields of a word become floats with no shift: each is masked where it lies, with its sign bit turned
// over, and then scaled down and moved back.
struct alignas(32) Unsqueezing {
  std::uint32_t mask[kLanes]{}, sign[kLanes]{};
  float scale[kLanes]{}, shift[kLanes]{};
  Index bytes = 0;

  constexpr Unsqueezing(int bits) : bytes(bits) {
    for (int l = 0; bits && l < kLanes; ++l) {
      const bool top = bits * (l + 1) == 32;  // there the word's own sign serves
      mask[l] = ((1u << bits) - 1) << bits * l, sign[l] = top ? 0 : 1u << (bits * (l + 1) - 1);
      scale[l] = 1 / float(1u << bits * l), shift[l] = top ? 0 : -float(1 << (bits - 1));
    }
  }
};

// Gives the code's length. It has no branch on the data, which is what makes it quick.
Index add_squeezed(float* sum, float scale, const std::uint8_t* code, Index groups) {
  static constexpr Unsqueezing kWays[]{kSqueezedBits[0], kSqueezedBits[1], kSqueezedBits[2],
                                       kSqueezedBits[3]};
  Index at = (groups + 3) / 4;
  for (Index first = 0; first < groups; first += 32) {
    Word choices = read_as<Word>(code + first / 4);
    for (Index left = std::min<Index>(groups - first, 32); left > 0; --left, choices >>= 2, sum += kLanes) {
      const Unsqueezing& way = kWays[choices & 3];
      in_lanes([=, &way, word = read_as<std::uint32_t>(code + at)](int l) {
        sum[l] +=
            scale * (float(std::int32_t((word & way.mask[l]) ^ way.sign[l])) * way.scale[l] + way.shift[l]);
      });
      at += way.bytes;
    }
  }
  return at;
}

// For each question, two words: the samples that answer yes.
void transpose(Matrix<const Word> answers, std::vector<Word>& yes) {
  for (Index word = 0; word < answers.cols; ++word)
    for (Index half = 0; half * kWordBits < kSetSize; ++half) {
      Word block[kWordBits]{};
      for (Index i = half * kWordBits; i < std::min(answers.rows, (half + 1) * kWordBits); ++i)
        block[i % kWordBits] = answers[i][word];
      transpose_bits(block);
      for (Index bit = 0; bit < kWordBits; ++bit) yes[2 * (word * kWordBits + bit) + half] = block[bit];
    }
}

// Samples that have come the same way. No two parties share a sample.
struct Parties {
  Word low[2 * kSetSize], high[2 * kSetSize];
  float* sum[2 * kSetSize];  // of the splits on their way
  Index record[2 * kSetSize];
};

// Records are checked on the way, since a sentence visits far fewer than there are. Every step leads forward.
// `Narrow` sums are one vector each, and their codes are never squeezed.
template <bool Narrow>
bool add_trees(const PackedForest& forest, Span<const Word> yes, float* sums, Matrix<float> totals) {
  const std::uint8_t* records = forest.records.data;
  const Index outputs = forest.outputs, width = Narrow ? kLanes : totals.cols, bits = forest.question_bits;
  const Index head_bytes = forest.head_bytes, fixed = head_bytes + 4;
  const Index last = forest.records.size - tail_bytes(outputs) - fixed;
  const Word head_mask = ~Word(0) >> (64 - 8 * head_bytes), question_mask = (Word(1) << bits) - 1;
  const auto first = [](Index count) { return count >= kWordBits ? ~Word(0) : (Word(1) << count) - 1; };
  Parties queue, arrived;
  for (const Index root : forest.roots) {
    std::uint8_t taken = 0, put = 0;  // they wrap where the queue does
    Index leaves = 0;
    float* spare = sums;
    const auto go_on = [&](Word low, Word high, float* sum, Index at, Index step) {
      queue.low[put] = arrived.low[leaves] = low, queue.high[put] = arrived.high[leaves] = high;
      queue.sum[put] = arrived.sum[leaves] = sum, queue.record[put] = at + step;
      prefetch(records + std::min(at + step, forest.records.size));
      put += step > 0, leaves += step == 0;
    };
    std::fill_n(spare, width, 0.0f);
    for (go_on(first(totals.rows), first(std::max<Index>(totals.rows - kWordBits, 0)), spare, root - 1, 1);
         taken != put; ++taken) {
      const Index at = queue.record[taken];
      if (at > last) return false;
      const Word head = read_as<Word>(records + at) & head_mask, question = 2 * (head & question_mask);
      const std::uint8_t *scales = records + at + head_bytes, *code = records + at + fixed;
      if (question >= Word(yes.size)) return false;
      const Index links = Index(head >> bits);
      // Adds the split to the samples' sum, and sends them down one side.
      const auto take = [&](Word low, Word high, float* sum, Index side) {
        const float scale = from_half(read_as<std::uint16_t>(scales + 2 * side));
        Index length = outputs;
        if (!Narrow && links & 1)
          length = add_squeezed(sum, scale, code, width / kLanes);
        else
          add_codes(sum, scale, reinterpret_cast<const std::int8_t*>(code), width);
        const Index no_step = (fixed + length) & -(links >> 1 & 1);
        go_on(low, high, sum, at, no_step ^ ((no_step ^ links >> 2) & -side));
      };
      Word low = queue.low[taken], high = queue.high[taken];
      float* sum = queue.sum[taken];
      const Word yes_low = low & yes[question], yes_high = high & yes[question + 1];
      const Index side = (yes_low | yes_high) != 0;
      if (side & (((low ^ yes_low) | (high ^ yes_high)) != 0)) {
        spare += width;
        for (Index k = 0; k < width; k += kLanes) eight_at(spare + k) = eight_at(sum + k);
        take(low ^ yes_low, high ^ yes_high, spare, 0);
        low = yes_low, high = yes_high;
      }
      take(low, high, sum, side);
    }
    for (Index leaf = 0; leaf < leaves; ++leaf) {
      const float* sum = arrived.sum[leaf];
      for (Word low = arrived.low[leaf], high = arrived.high[leaf]; low | high;) {
        float* total = totals.data + width * (low ? lowest_bit(low) : kWordBits + lowest_bit(high));
        for (Index k = 0; k < width; k += kLanes) eight_at(total + k) += eight_at(sum + k);
        high &= high - !low, low &= low - 1;
      }
    }
  }
  return true;
}

}  // namespace

void sum_forest(const PackedForest& forest, Matrix<const Word> answers, Matrix<float> out) {
  const auto inside = [&](Index root) {
    return root >= 0 && root + 8 + tail_bytes(forest.outputs) <= forest.records.size;
  };
  if (forest.outputs < 1 || forest.outputs > kMostForestOutputs || forest.head_bytes < 4 ||
      forest.head_bytes > 7 || forest.question_bits < 0 || forest.question_bits > 24 ||
      !std::all_of(forest.roots.begin(), forest.roots.end(), inside))
    throw std::invalid_argument("a forest's arrays do not fit together");
  const Index width = padded(forest.outputs);
  AlignedVector<float> sums(kSetSize * width), storage(kSetSize * width);
  std::vector<Word> yes(2 * answers.cols * kWordBits);
  for (Index first = 0; first < answers.rows; first += kSetSize) {
    check_interrupt();
    const Matrix<float> totals(storage.data(), std::min(kSetSize, answers.rows - first), width);
    std::fill(totals.data, totals[totals.rows], 0.0f);
    vectorised([&] { transpose(answers.slice(first, first + totals.rows), yes); });
    if (!(width == kLanes ? vectorised([&] { return add_trees<true>(forest, yes, sums.data(), totals); })
                          : vectorised([&] { return add_trees<false>(forest, yes, sums.data(), totals); })))
      throw std::invalid_argument("a tree has a question or a node that does not exist");
    for (Index i = 0; i < totals.rows; ++i) std::copy_n(totals[i], out.cols, out[first + i]);
  }
}

}  // namespace spssx
