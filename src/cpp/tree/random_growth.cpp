#include "tree/random_growth.h"

#include <algorithm>
#include <cmath>
#include <random>

#include "interrupt.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr int kStrip = 8;

// Of growing a node to the end. Every split lowers it, so the share that is done always rises.
double work_of(Index samples) { return double(samples) * std::log2(float(samples + 1)); }

class RandomGrower {
 public:
  RandomGrower(Matrix<const Word> answers, Matrix<const float> targets, Span<const float> weight,
               const RandomRule& rule)
      : answers_(answers),
        rule_(rule),
        width_((targets.cols + kStrip) / kStrip * kStrip),
        rows_(answers.rows * width_),
        block_(kWordBits * width_),
        total_(width_),
        dividing_(answers.cols),
        unanimous_(answers.cols),
        said_yes_(kWordBits * answers.cols),
        sums_(said_yes_.size() * width_),
        random_(rule.seed) {
    for (Index i = 0; i < answers.rows; ++i) {
      rows_[i * width_] = weight[i];
      for (Index k = 0; k < targets.cols; ++k) rows_[i * width_ + 1 + k] = weight[i] * targets[i][k];
      if (weight[i] > 0) samples_.push_back(std::int32_t(i));
    }
  }

  GrownTree grow() {
    struct Waiting {
      Span<std::int32_t> samples;
      std::int32_t parent;
      bool yes;
    };
    GrownTree tree;
    std::vector<Waiting> waiting{{samples_, -1, false}};
    double left = work_of(Index(samples_.size()));
    for (std::int32_t leaves = 0; !waiting.empty();) {
      const auto [samples, parent, yes] = waiting.back();
      waiting.pop_back();
      if (samples.size > kWordBits) report_share(1 - left / work_of(Index(samples_.size())));
      left -= work_of(samples.size);
      const auto [question, gain] = vectorised([&, node = samples] { return best_split(node); });
      const auto node = question < 0 ? ~leaves++ : std::int32_t(tree.question.size());
      if (parent >= 0) (yes ? tree.yes : tree.no)[parent] = node;
      if (node < 0) continue;
      tree.question.push_back(question);
      tree.gain.push_back(gain);
      tree.no.push_back(0);
      tree.yes.push_back(0);
      const auto says_no = [&, asked = question](std::int32_t i) { return !test_bit(answers_[i], asked); };
      const Index cut = std::stable_partition(samples.begin(), samples.end(), says_no) - samples.begin();
      waiting.push_back({samples.slice(cut, samples.size), node, true});
      waiting.push_back({samples.slice(0, cut), node, false});
      left += work_of(cut) + work_of(samples.size - cut);
    }
    return tree;
  }

 private:
  std::pair<int, double> best_split(Span<const std::int32_t> samples) {
    std::pair<int, double> best{-1, rule_.least_gain};
    survey(samples);
    if (total_[0] < 2 * rule_.least_weight) return best;
    draw_questions();
    std::fill_n(sums_.begin(), drawn_.size() * width_, 0.0f);
    for (Index first = 0; first < samples.size; first += kWordBits)
      add_block(samples.slice(first, std::min(first + kWordBits, samples.size)));
    for (std::size_t j = 0; j < drawn_.size(); ++j) {
      const float *sum = &sums_[j * width_], yes = sum[0], no = total_[0] - yes;
      if (std::min(yes, no) < rule_.least_weight) continue;
      float squares = 0;
#pragma omp simd reduction(+ : squares)
      for (Index k = 1; k < width_; ++k) squares += sum[k] * sum[k];
      const double gain = double(squares) * total_[0] / (double(yes) * no);
      if (gain > best.second) best = {drawn_[j], gain};
    }
    return best;
  }

  void survey(Span<const std::int32_t> samples) {
    std::fill(total_.begin(), total_.end(), 0.0f);
    std::fill(dividing_.begin(), dividing_.end(), 0);
    std::fill(unanimous_.begin(), unanimous_.end(), ~Word(0));
    for (Index i : samples) {
#pragma omp simd
      for (Index k = 0; k < width_; ++k) total_[k] += rows_[i * width_ + k];
#pragma omp simd
      for (Index w = 0; w < answers_.cols; ++w) {
        dividing_[w] |= answers_[i][w];
        unanimous_[w] &= answers_[i][w];
      }
    }
    for (Index w = 0; w < answers_.cols; ++w) dividing_[w] &= ~unanimous_[w];
  }

  // Each bit of the mask is set with the probability `tried`, to five binary places. Ties go to a random
  // question.
  void draw_questions() {
    int choices = 1;
    for (Word word : dividing_) choices += count_bits(word);
    const int share = std::max({1, int(rule_.tried * 32 + 0.5), 32 * rule_.least_tried / choices});
    drawn_.clear();
    for (Index w = 0; w < answers_.cols; ++w) {
      Word mask = share < 32 ? 0 : ~Word(0);
      for (int place = lowest_bit(share); place < 5 && dividing_[w]; ++place)
        mask = (share >> place & 1) ? mask | random_() : mask & random_();
      for (mask &= dividing_[w]; mask; mask &= mask - 1)
        drawn_.push_back(int(w * kWordBits + lowest_bit(mask)));
    }
    if (!drawn_.empty())
      std::rotate(drawn_.begin(), drawn_.begin() + random_() % drawn_.size(), drawn_.end());
  }

  // Targets are taken about the node's mean, so the two sides' sums are opposite, and either gives the gain.
  void add_block(Span<const std::int32_t> samples) {
    for (Index i = 0; i < samples.size; ++i) {
      const float *row = &rows_[samples[i] * width_], share = row[0] / total_[0];
#pragma omp simd
      for (Index k = 0; k < width_; ++k) block_[i * width_ + k] = row[k] - share * total_[k];
      block_[i * width_] = row[0];
      for (Index w = 0; w < answers_.cols; ++w) said_yes_[w * kWordBits + i] = answers_[samples[i]][w];
    }
    for (Index w = 0; w < answers_.cols; ++w)
      if (dividing_[w]) transpose_bits(&said_yes_[w * kWordBits]);
    const Word all = ~Word(0) >> (kWordBits - samples.size);
    for (std::size_t j = 0; j < drawn_.size(); ++j) {
      const Word chosen = said_yes_[drawn_[j]] & all;
      Index k = 0;
      for (; k + 4 * kStrip <= width_; k += 4 * kStrip)
        add_rows<4 * kStrip>(chosen, &block_[k], &sums_[j * width_ + k]);
      for (; k < width_; k += kStrip) add_rows<kStrip>(chosen, &block_[k], &sums_[j * width_ + k]);
    }
  }

  template <int kColumns>
  void add_rows(Word chosen, const float* rows, float* out) const {
    float sum[kColumns] = {};
    for (; chosen; chosen &= chosen - 1) {
      const float* row = rows + lowest_bit(chosen) * width_;
#pragma omp simd
      for (int k = 0; k < kColumns; ++k) sum[k] += row[k];
    }
#pragma omp simd
    for (int k = 0; k < kColumns; ++k) out[k] += sum[k];
  }

  Matrix<const Word> answers_;
  RandomRule rule_;
  Index width_;  // of a row: its weight, then its weighted targets
  std::vector<float> rows_, block_, total_;
  std::vector<Word> dividing_, unanimous_, said_yes_;
  std::vector<float> sums_;  // a row for each drawn question
  std::vector<std::int32_t> samples_;
  std::vector<int> drawn_;
  std::mt19937_64 random_;
};

}  // namespace

GrownTree grow_random_tree(Matrix<const Word> answers, Matrix<const float> targets, Span<const float> weight,
                           const RandomRule& rule) {
  return RandomGrower(answers, targets, weight, rule).grow();
}

}  // namespace spssx
