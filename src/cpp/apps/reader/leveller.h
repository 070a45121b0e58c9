// Brings speech to the loudness of other synthesisers, whatever the voice's own level, and never clips it.
//
// The gain is the wanted level over the RMS of the words so far, including those of the next 0.75 s. So a
// single letter is levelled by itself, and a long text by the voice's average. A limiter lowers the gain
// smoothly around any peak that would pass full scale.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

namespace spssx::apps {

class Leveller {
 public:
  explicit Leveller(int rate);

  // A word lies between these samples. It is announced before the first of them is added.
  void expect_word(std::int64_t first, std::int64_t end) { words_.push_back({first, end}); }
  void add(const float* samples, std::size_t count);
  void end();

  double gain() const;
  void hold(double gain) { held_gain_ = gain; }  // in place of what the words would give

  // Appends as many levelled samples as are ready, which after `end` is all of them.
  void take(std::vector<float>& out);

 private:
  struct Word {
    std::int64_t first, end;
  };

  void measure_frame(std::size_t size);
  double gain_at(std::size_t frame, double wanted) const;

  std::size_t frame_size_;
  std::vector<float> samples_;  // added, and not yet taken
  std::vector<float> peaks_;    // of each of their whole frames
  std::deque<Word> words_;
  std::int64_t measured_ = 0;       // samples
  double energy_ = 0, weight_ = 0;  // sums over the words' samples, in which old ones fade
  std::optional<double> held_gain_, last_gain_;
  bool ended_ = false;
};

}  // namespace spssx::apps
