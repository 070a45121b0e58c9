#include "align/text_search.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

#include "interrupt.h"

namespace spssx {
namespace {

constexpr float kUnreached = -std::numeric_limits<float>::infinity();
constexpr Index kMargin = 2;         // unreachable states before the first
constexpr std::uint8_t kJoined = 3;  // other moves are the number of states stepped

// What it adds to step over the state before.
std::vector<float> skip_scores(TextChain text) {
  std::vector<float> skips(text.columns.size, kUnreached);
  for (Index s = 1; s < text.columns.size; ++s)
    if (std::isfinite(text.jump_costs[s - 1])) skips[s] = 0;
  return skips;
}

std::vector<float> first_scores(Index states, Index start) {
  std::vector<float> best(kMargin + states, start == kAnyState ? 0 : kUnreached);
  std::fill_n(best.begin(), kMargin, kUnreached);
  if (start >= 0) best[kMargin + start] = 0;
  return best;
}

template <bool kTraced>
void step(const float* before, const float* skips, const std::int32_t* columns, const float* frame,
          Index states, float* after, std::uint8_t* moves) {
#pragma omp simd
  for (Index s = 0; s < states; ++s) {
    const float stay = before[s], next = before[s - 1], skip = before[s - 2] + skips[s];
    const float near = next > stay ? next : stay;
    if constexpr (kTraced) moves[s] = std::uint8_t(skip > near ? 2 : next > stay ? 1 : 0);
    after[s] = (skip > near ? skip : near) + frame[columns[s]];
  }
}

Index best_state(const std::vector<float>& best) {
  return std::max_element(best.begin() + kMargin, best.end()) - best.begin() - kMargin;
}

}  // namespace

Index locate_in_text(Matrix<const float> scores, TextChain text) {
  const auto skips = skip_scores(text);
  auto before = first_scores(text.columns.size, kAnyState), after = before;
  for (Index t = 0; t < scores.rows; ++t) {
    check_interrupt();
    step<false>(&before[kMargin], skips.data(), text.columns.data, scores[t], text.columns.size,
                &after[kMargin], nullptr);
    before.swap(after);
  }
  return best_state(before);
}

void follow_text(Matrix<const float> scores, TextChain text, Span<const float> frame_costs, Index start,
                 Span<std::int32_t> path) {
  const Index states = text.columns.size;
  const auto skips = skip_scores(text);
  std::vector<std::int32_t> gaps, left_from(scores.rows, kOutsideText);
  for (Index s = 0; s < states; ++s)
    if (std::isfinite(text.jump_costs[s])) gaps.push_back(std::int32_t(s));
  std::vector<std::uint8_t> storage(scores.rows * states);
  const Matrix<std::uint8_t> moves(storage.data(), scores.rows, states);
  auto before = first_scores(states, start), after = before;
  float outside = start == kOutsideText ? 0 : kUnreached;
  for (Index t = 0; t < scores.rows; ++t) {
    const float* frame = scores[t];
    step<true>(&before[kMargin], skips.data(), text.columns.data, frame, states, &after[kMargin], moves[t]);
    const float joining = outside - frame_costs[t];
    for (const auto gap : gaps) {
      const float joined = joining - text.jump_costs[gap] + frame[text.columns[gap]];
      if (joined > after[kMargin + gap]) after[kMargin + gap] = joined, moves[t][gap] = kJoined;
      const float left = before[kMargin + gap] - text.jump_costs[gap] - frame_costs[t];
      if (left > outside) outside = left, left_from[t] = gap;
    }
    outside += frame[scores.cols - 1];
    before.swap(after);
  }
  auto state = std::int32_t(best_state(before));
  if (outside > before[kMargin + state]) state = kOutsideText;
  for (Index t = scores.rows - 1; t >= 0; --t) {
    path[t] = state;
    if (state == kOutsideText)
      state = left_from[t];
    else
      state = moves[t][state] == kJoined ? kOutsideText : state - moves[t][state];
  }
}

}  // namespace spssx
