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
constexpr std::size_t kQueue = 2 * kSetSize;

struct Set {
  Word low, high;

  bool any() const { return (low | high) != 0; }
  Set with(Set other) const { return {low & other.low, high & other.high}; }
  Set without(Set other) const { return {low & ~other.low, high & ~other.high}; }
};

struct Party {
  Set samples;
  Index record;
  float* sum;  // of the splits on its way
};

template <class T>
T read_as(const std::uint8_t* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

// For each question, the samples that answer yes.
void transpose(Matrix<const Word> answers, std::vector<Set>& yes) {
  for (Index word = 0; word < answers.cols; ++word) {
    Word block[kSetSize]{};
    for (Index i = 0; i < answers.rows; ++i) block[i] = answers[i][word];
    transpose_bits(block), transpose_bits(block + kWordBits);
    for (Index bit = 0; bit < kWordBits; ++bit)
      yes[word * kWordBits + bit] = {block[bit], block[kWordBits + bit]};
  }
}

// `Width` is that of a sum if that is one vector, and otherwise 0.
template <Index Width>
class Descent {
 public:
  Descent(const PackedForest& forest, Index questions)
      : forest_(forest),
        width_(padded(forest.outputs)),
        yes_(questions),
        sums_((kSetSize + 1) * width_),
        totals_(kSetSize * width_) {}

  bool add_trees(Matrix<const Word> answers, Matrix<float> out) {
    transpose(answers, yes_);
    std::fill(totals_.begin(), totals_.end(), 0.0f);
    const auto first = [](Index count) { return count >= kWordBits ? ~Word(0) : (Word(1) << count) - 1; };
    const Set all{first(answers.rows), first(std::max<Index>(answers.rows - kWordBits, 0))};
    for (const Index root : forest_.roots)
      if (!add_tree(root, all)) return false;
    for (Index i = 0; i < out.rows; ++i) std::copy_n(&totals_[i * width()], out.cols, out[i]);
    return true;
  }

 private:
  Index width() const { return Width ? Width : width_; }

  // Records are checked on the way, since a sentence visits far fewer than there are. Every step leads
  // forward.
  bool add_tree(Index root, Set all) {
    const std::uint8_t* records = forest_.records.data;
    const Index outputs = forest_.outputs, head_bytes = forest_.head_bytes, bits = forest_.question_bits,
                fixed = head_bytes + 4 + length_bytes(outputs), end = forest_.records.size - 8,
                questions = Index(yes_.size());
    const Word head_mask = ~Word(0) >> (64 - 8 * head_bytes), question_mask = (Word(1) << bits) - 1;
    const int length_mask = outputs < 256 ? 0xFF : 0xFFFF;
    Party queue[kQueue], arrived[kSetSize + 1];  // no two parties share a sample
    Index taken = 0, put = 0, leaves = 0;
    float* spare = sums_.data();
    const auto go_on = [&](const Party& party, bool splits) {
      const bool any = party.samples.any();
      queue[put % kQueue] = arrived[leaves] = party;
      prefetch(records + std::min(party.record, end));
      put += any & splits, leaves += any & !splits;
    };
    std::fill_n(spare, width(), 0.0f);
    for (go_on({all, root, spare}, true), spare += width(); taken < put;) {
      const Party party = queue[taken++ % kQueue];
      if (party.record + fixed > end) return false;
      const std::uint8_t *record = records + party.record, *code = record + fixed;
      const Word head = read_as<Word>(record) & head_mask;
      const Index question = Index(head & question_mask), jump = Index(head >> bits >> 1),
                  length = Width ? outputs : read_as<std::uint16_t>(record + head_bytes + 4) & length_mask,
                  next = party.record + fixed + length;
      if (question >= questions || length > outputs || next > end || jump > end) return false;
      const Party sides[]{{party.samples.without(yes_[question]), next, party.sum},
                          {party.samples.with(yes_[question]), party.record + jump, party.sum}};
      const bool splits[]{bool(head >> bits & 1), jump > 0}, yes = sides[1].samples.any();
      const auto scale = [&](int side) {
        return from_half(read_as<std::uint16_t>(record + head_bytes + 2 * side));
      };
      if (yes && sides[0].samples.any()) {
        for (Index k = 0; k < width(); k += kLanes) eight_at(spare + k) = eight_at(party.sum + k);
        if (!add(spare, scale(0), code, length)) return false;
        go_on({sides[0].samples, next, spare}, splits[0]);
        spare += width();
      }
      if (!add(party.sum, scale(yes), code, length)) return false;
      go_on(sides[yes], splits[yes]);
    }
    for (Index leaf = 0; leaf < leaves; ++leaf) {
      deliver(arrived[leaf].samples.low, arrived[leaf].sum, totals_.data());
      deliver(arrived[leaf].samples.high, arrived[leaf].sum, &totals_[kWordBits * width()]);
    }
    return true;
  }

  bool add(float* sum, float scale, const std::uint8_t* code, Index length) const {
    if (Width || length == forest_.outputs) {
      add_codes(sum, scale, reinterpret_cast<const std::int8_t*>(code), Width ? Width : length);
      return true;
    }
    static constexpr float kValues[]{0, 1, 2, 3, 4, 5, 6, 7, -8, -7, -6, -5, -4, -3, -2, -1};
    for (Index i = 0, at = 0, last = width_; i < length; ++i) {
      if ((at += code[i] >> 4) >= last) return false;
      sum[at] += scale * kValues[code[i] & 15];
    }
    return true;
  }

  void deliver(Word samples, const float* sum, float* totals) const {
    for (; samples; samples &= samples - 1) {
      float* total = totals + lowest_bit(samples) * width();
      for (Index k = 0; k < width(); k += kLanes) eight_at(total + k) += eight_at(sum + k);
    }
  }

  const PackedForest& forest_;
  Index width_;
  std::vector<Set> yes_;
  AlignedVector<float> sums_, totals_;
};

template <Index Width>
void sum_in_sets(const PackedForest& forest, Matrix<const Word> answers, Matrix<float> out) {
  Descent<Width> descent(forest, answers.cols * kWordBits);
  for (Index first = 0; first < answers.rows; first += kSetSize) {
    check_interrupt();
    const Index end = std::min(first + kSetSize, answers.rows);
    if (!vectorised([&] { return descent.add_trees(answers.slice(first, end), out.slice(first, end)); }))
      throw std::invalid_argument("a tree has a question or a node that does not exist");
  }
}

}  // namespace

void sum_forest(const PackedForest& forest, Matrix<const Word> answers, Matrix<float> out) {
  const auto inside = [&](Index root) { return root >= 0 && root < forest.records.size; };
  if (forest.outputs < 1 || forest.outputs > kMostForestOutputs || forest.head_bytes < 4 ||
      forest.head_bytes > 8 || forest.question_bits < 0 || forest.question_bits > 24 ||
      forest.records.size < 8 || !std::all_of(forest.roots.begin(), forest.roots.end(), inside))
    throw std::invalid_argument("a forest's arrays do not fit together");
  if (forest.outputs <= kLanes) return sum_in_sets<kLanes>(forest, answers, out);
  sum_in_sets<0>(forest, answers, out);
}

}  // namespace spssx
