// The three kinds of regression whose predictions a forest model averages. Each gives (phones, outputs).
#pragma once

#include "engine/models/parts/stack.h"
#include "tree/packed_forest.h"

namespace spssx {

// `centre` + `unit` × the sum, over the splits on a phone's paths, of scale × code.
class TreeSum {
 public:
  TreeSum(const Group& stored, Index outputs);

  Index outputs() const { return centre_.size; }
  Index trees() const { return trees_; }
  Index splits() const { return splits_; }
  TableOf<float> predict(Matrix<const Word> answers) const;

 private:
  Tensor<std::uint8_t> records_;
  Tensor<std::int64_t> roots_;
  Tensor<float> centre_, unit_;
  Index head_bytes_, question_bits_, trees_, splits_;
};

// A Gaussian process: `mean` + `unit` × the sum, over some training contexts, of likeness × scale × code.
// Likeness is (1 + r)⁻², where r adds up the relevance of each question that two contexts differ in.
class Process {
 public:
  Process(const Group& stored, Index outputs);

  Index centres() const { return scale_.size; }
  TableOf<float> predict(Matrix<const Word> answers) const;

 private:
  Tensor<std::int32_t> questions_;
  Tensor<float> relevance_, scale_, mean_, unit_;
  Tensor<std::uint8_t> centres_;  // their answers, the first question in the highest bit
  Tensor<std::int8_t> code_;
};

// Small convolutional networks over the phones of one utterance, which see what lies beyond a label. They
// predict `mean` + `unit` × their average.
//
// h = x W₀. Each layer adds [r, r of k phones before, r of k phones after] W to h, where r = max(h, 0) and k
// doubles from layer to layer. The output is max(h, 0) W. A matrix's last row is its bias, and a weight is
// its code × its column's scale.
class PhraseNetworks {
 public:
  PhraseNetworks(const Group& stored, Index outputs);

  Index count() const { return Index(stacks_.size()); }
  TableOf<float> predict(Matrix<const Word> answers) const;

 private:
  Tensor<std::int32_t> questions_;
  Tensor<float> mean_, unit_;
  std::vector<Stack> stacks_;
};

inline void expect_questions(const Tensor<std::int32_t>& questions, Matrix<const Word> answers) {
  for (const Index question : questions)
    expect(question >= 0 && question < answers.cols * kWordBits,
           "a model asks a question that does not exist");
}

}  // namespace spssx
