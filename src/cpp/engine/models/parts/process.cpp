#include <algorithm>

#include "engine/models/parts/predictors.h"
#include "interrupt.h"
#include "simd/codes.h"
#include "simd/dispatch.h"

namespace spssx {
namespace {

constexpr Index kBytesAtOnce = 3;  // of the centres' answers, so that their tables stay in the nearest cache

// For eight phones and eight questions: the part of r, for each way that a centre may answer.
void fill_distances(Matrix<const Word> answers, const Tensor<std::int32_t>& questions,
                    const Tensor<float>& relevance, Index first, Lanes<float>* table) {
  table[0] = {};
  for (Index bit = 0; bit < 8; ++bit) {
    const Index q = first + 7 - bit;
    Lanes<float> if_no{}, if_yes{};
    for (Index i = 0; q < questions.size && i < answers.rows; ++i) {
      if_no[i] = relevance[q] * test_bit(answers[i], questions[q]);
      if_yes[i] = relevance[q] - if_no[i];
    }
    const Eight no = eight_at(if_no.values), yes = eight_at(if_yes.values);
    for (Index low = 0, half = Index(1) << bit; low < half; ++low) {
      Eight with_yes = eight_at(table[low].values), with_no = with_yes;
      with_yes += yes, with_no += no;
      eight_at(table[half + low].values) = with_yes, eight_at(table[low].values) = with_no;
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
  std::vector<Lanes<float>> weights(centres());
  std::vector<Lanes<float>> distances(256 * kBytesAtOnce);
  for (Index first = 0; first < out.rows; first += kLanes) {
    check_interrupt();
    const auto phones = answers.slice(first, std::min(first + kLanes, out.rows));
    vectorised([&] {
      std::fill(weights.begin(), weights.end(), Lanes<float>{});
      for (Index byte = 0; byte < bytes; byte += kBytesAtOnce) {
        Lanes<float>* tables = distances.data();  // of zeros for the bytes beyond a centre's last
        for (Index b = 0; b < kBytesAtOnce; ++b)
          fill_distances(phones, questions_, relevance_, 8 * (byte + b), tables + 256 * b);
        const std::uint8_t* centre = centres_.data + byte;
        const Index stride = bytes;  // a copy, which no store can change
        for (Lanes<float>& r : weights) {
          Eight sum = eight_at(r.values);
          for (Index b = 0; b < kBytesAtOnce; ++b) sum += eight_at(tables[256 * b + centre[b]].values);
          eight_at(r.values) = sum, centre += stride;
        }
      }
      for (Index c = 0; c < centres(); ++c)
        in_lanes(
            [r = weights[c].values, scale = scale_[c]](int l) { r[l] = scale / ((1 + r[l]) * (1 + r[l])); });
      multiply_codes(weights.data(), {code_.data, centres(), out.cols}, sums.view());
    });
    for (Index i = 0; i < phones.rows; ++i)
      for (Index k = 0; k < out.cols; ++k) out[first + i][k] = mean_[k] + unit_[k] * sums[i][k];
  }
  return out;
}

}  // namespace spssx
