#include "tree/hard_growth.h"

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "interrupt.h"
#include "simd/dispatch.h"
#include "tree/node_likelihood.h"
#include "tree/split_sums.h"

namespace spssx {
namespace {

class Grower {
 public:
  Grower(Matrix<const Word> answers, Index questions, const Moments& moments, Span<const float> frames,
         const SplitRule& rule)
      : answers_(answers),
        rule_(rule),
        summer_(answers, questions, moments, frames),
        likelihood_(summer_.layout(), rule.variance, rule.tied, frames.size > 0),
        width_(summer_.layout().width()),
        no_(width_),
        seen_(4 * questions + 1) {}

  GrownTree grow(Index question_count) {
    std::vector<std::int32_t> samples(answers_.rows);
    std::vector<int> questions(question_count);
    std::iota(samples.begin(), samples.end(), 0);
    std::iota(questions.begin(), questions.end(), 0);
    sum(samples, questions, sums_.emplace_back());
    grow_from(samples, questions, 0, {-1, false});
    return std::move(tree_);
  }

 private:
  struct Slot {
    std::int32_t parent;
    bool yes;
  };
  struct Split {
    int question;
    double gain;
  };

  // Only the smaller child is summed, and only it recurses: the larger is the parent less its sibling.
  void grow_from(Span<std::int32_t> samples, std::vector<int> questions, std::size_t level, Slot slot) {
    if (sums_.size() == level + 1) sums_.emplace_back();
    NodeSums &sums = sums_[level], &smaller_sums = sums_[level + 1];
    for (;;) {
      const Split split = vectorised([&] { return best_split(sums, questions); });
      const auto node = split.question < 0 ? ~leaves_++ : std::int32_t(tree_.question.size());
      if (slot.parent >= 0) (slot.yes ? tree_.yes : tree_.no)[slot.parent] = node;
      if (node < 0) {
        placed_ += samples.size;
        return;
      }
      tree_.question.push_back(split.question);
      tree_.gain.push_back(split.gain);
      tree_.no.push_back(0);
      tree_.yes.push_back(0);

      const bool yes_is_smaller = 2 * sums.yes[split.question * width_ + SumLayout::kSamples] < samples.size;
      const auto in_smaller = [&](std::int32_t i) {
        return test_bit(answers_[i], split.question) == yes_is_smaller;
      };
      const Index cut = std::stable_partition(samples.begin(), samples.end(), in_smaller) - samples.begin();
      sum(samples.slice(0, cut), questions, smaller_sums);
      vectorised([&] {
        for (Index c = 0; c < width_; ++c) sums.all[c] -= smaller_sums.all[c];
        for (int q : questions)
          for (Index c = q * width_; c < (q + 1) * width_; ++c) sums.yes[c] -= smaller_sums.yes[c];
      });
      grow_from(samples.slice(0, cut), questions, level + 1, {node, yes_is_smaller});
      samples = samples.slice(cut, samples.size);
      slot = {node, !yes_is_smaller};
    }
  }

  // Up to twice the samples are summed before the first leaf, which takes about a quarter of the time.
  void sum(Span<const std::int32_t> samples, const std::vector<int>& questions, NodeSums& out) {
    summer_.sum(samples, questions, out, [this](Index more) {
      summed_ = std::min(summed_ + more, 2 * answers_.rows);
      report_share(double(summed_ + 6 * placed_) / double(8 * answers_.rows));
    });
  }

  // Also drops the questions that can be of no use below this node.
  Split best_split(const NodeSums& sums, std::vector<int>& questions) {
    const double* all = sums.all.data();
    const double before = likelihood_(all);
    Split best{-1, rule_.least_gain};
    std::fill(seen_.begin(), seen_.end(), Division{});
    std::size_t kept = 0;
    for (int q : questions) {
      const double* yes = &sums.yes[q * width_];
      const double frames =
          std::min(yes[SumLayout::kFrames], all[SumLayout::kFrames] - yes[SumLayout::kFrames]);
      if (frames < rule_.least_frames - 1e-9 || !is_new(yes, all)) continue;
      questions[kept++] = q;
      for (Index c = 0; c < width_; ++c) no_[c] = all[c] - yes[c];
      const double gain = likelihood_(yes) + likelihood_(no_.data()) - before;
      if (gain > best.gain) best = {q, gain};
    }
    questions.resize(kept);
    return best;
  }

  // Whether a question divides the node at all, and as no earlier question does.
  using Division = std::pair<double, double>;
  bool is_new(const double* yes, const double* all) {
    const Division one{yes[SumLayout::kSamples], yes[SumLayout::kFingerprint]};
    const Division side =
        std::min(one, {all[SumLayout::kSamples] - one.first, all[SumLayout::kFingerprint] - one.second});
    if (side.first == 0) return false;
    std::size_t place = std::uint64_t(side.second) % seen_.size();
    for (; seen_[place].first != 0; place = (place + 1) % seen_.size())
      if (seen_[place] == side) return false;
    seen_[place] = side;
    return true;
  }

  Matrix<const Word> answers_;
  SplitRule rule_;
  SplitSummer summer_;
  NodeLikelihood likelihood_;
  Index width_;
  std::vector<double> no_;
  std::vector<Division> seen_;
  std::deque<NodeSums> sums_;
  GrownTree tree_;
  std::int32_t leaves_ = 0;
  Index summed_ = 0, placed_ = 0;  // samples
};

}  // namespace

GrownTree grow_hard_tree(Matrix<const Word> answers, Index questions, const Moments& moments,
                         Span<const float> frames, const SplitRule& rule) {
  return Grower(answers, questions, moments, frames, rule).grow(questions);
}

void find_leaves(Span<const std::int32_t> question, Span<const std::int32_t> no, Span<const std::int32_t> yes,
                 Matrix<const Word> answers, Span<std::int64_t> leaves) {
  for (Index i = 0; i < answers.rows; ++i) {
    std::int32_t node = question.size ? 0 : ~0;
    while (node >= 0) node = test_bit(answers[i], question[node]) ? yes[node] : no[node];
    leaves[i] = ~node;
  }
}

}  // namespace spssx
