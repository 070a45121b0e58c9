#include <algorithm>

#include "engine/models/parts/predictors.h"
#include "interrupt.h"
#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

// For eight phones and four questions: the part of r, for each way that a centre may answer.
void fill_distances(Matrix<const Word> answers, const Tensor<std::int32_t>& questions,
                    const Tensor<float>& relevance, Index first, Lanes<float>* table) {
  table[0] = {};
  for (Index bit = 0; bit < 4; ++bit) {
    const Index q = first + 3 - bit;
    Lanes<float> if_no{}, if_yes{};
    for (Index i = 0; q < questions.size && i < answers.rows; ++i) {
      if_no[i] = relevance[q] * test_bit(answers[i], questions[q]);
      if_yes[i] = relevance[q] - if_no[i];
    }
    for (Index low = 0; low < Index(1) << bit; ++low) {
      Lanes<float>&no = table[low], &yes = table[low | Index(1) << bit];
      in_lanes([&](int l) { yes[l] = no[l] + if_yes[l], no[l] += if_no[l]; });
    }
  }
}

}  // namespace

Process::Process(const Group& stored, Index outputs)
    : questions_(stored.array<std::int32_t>("questions", {kAnySize})),
      relevance_(stored.array<float>("relevance", {questions_.size})),
      scale_(stored.array<float>("scale", {kAnySize})),
      mean_(stored.array<float>("mean", {outputs})),
      unit_(stored.array<float>("unit", {outputs})),
      centres_(stored.array<std::uint8_t>("centres", {centres(), (questions_.size + 7) / 8})),
      code_(stored.array<std::int8_t>("code", {centres(), outputs})) {
  expect(std::all_of(relevance_.begin(), relevance_.end(), [](float r) { return r >= 0; }),
         "a kernel has an impossible relevance");
}

TableOf<float> Process::predict(Matrix<const Word> answers) const {
  expect_questions(questions_, answers);
  const Index bytes = centres_.shape[1];
  TableOf<float> out(answers.rows, mean_.size), sums(kLanes, padded(mean_.size));
  std::vector<Lanes<float>> distances(32 * bytes), weights(centres());
  for (Index first = 0; first < out.rows; first += kLanes) {
    check_interrupt();
    const auto phones = answers.slice(first, std::min(first + kLanes, out.rows));
    vectorised([&] {
      for (Index four = 0; four < 2 * bytes; ++four)
        fill_distances(phones, questions_, relevance_, 4 * four, &distances[16 * four]);
      for (Index c = 0; c < centres(); ++c) {
        const std::uint8_t* centre = centres_.data + c * bytes;
        Eight high{}, low{};
        for (Index b = 0; b < bytes; ++b) {
          high += eight_at(distances[32 * b + (centre[b] >> 4)].values);
          low += eight_at(distances[32 * b + 16 + (centre[b] & 15)].values);
        }
        Lanes<float>& weight = weights[c];
        high += low, eight_at(weight.values) = high;
        in_lanes([&, scale = scale_[c]](int l) { weight[l] = scale / ((1 + weight[l]) * (1 + weight[l])); });
      }
      multiply_codes(weights.data(), {code_.data, centres(), out.cols}, sums.view());
    });
    for (Index i = 0; i < phones.rows; ++i)
      for (Index k = 0; k < out.cols; ++k) out[first + i][k] = mean_[k] + unit_[k] * sums[i][k];
  }
  return out;
}

}  // namespace spssx
