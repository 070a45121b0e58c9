#include "engine/speech/controls.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/speech/timing.h"
#include "engine/wording.h"

namespace spssx {
namespace {

constexpr double kSlowest = 0.2, kFastest = 8;  // of the listener's speed and SSML's together

Delivery delivery_of(const Label& label, Index phone) {
  return label.delivery.empty() ? Delivery() : label.delivery[phone];
}

// The frames, not yet whole, that each state is to last.
std::vector<double> wanted_lengths(const FeatureSpec& spec, const Label& label, Durations durations,
                                   double speed) {
  const auto frames_of = [&](Index phone) {
    return std::accumulate(durations[phone], durations[phone + 1], 0.0);
  };
  const auto speed_of = [&](Index phone) {
    return std::clamp(speed * delivery_of(label, phone).speed, kSlowest, kFastest);
  };
  // In fast speech a pause shrinks twice over, and the sounds get the time: fewer words are then misheard.
  const auto squeeze_of = [&](Index phone) {
    return speed_of(phone) > 1 && is_pause(phone_of(label.contexts[phone])) ? speed_of(phone) : 1.0;
  };
  double even = 0, squeezed = 0;
  for (Index phone = 0; phone < durations.rows; ++phone) {
    if (delivery_of(label, phone).seconds >= 0) continue;
    const double length = frames_of(phone) / speed_of(phone);
    even += length, squeezed += length / squeeze_of(phone);
  }
  const double given_back = squeezed > 0 ? even / squeezed : 1;

  std::vector<double> lengths;
  for (Index phone = 0; phone < durations.rows; ++phone) {
    const double frames = frames_of(phone), asked = delivery_of(label, phone).seconds / spec.frame_seconds();
    const double scale = asked < 0 ? given_back / (speed_of(phone) * squeeze_of(phone))
                                   : std::min(asked / std::max(frames, 1.0), 1.0);
    // A long break holds its middle, so that the sounds beside it do not linger.
    for (Index state = 0; state < durations.cols; ++state)
      lengths.push_back(scale * double(durations[phone][state]) +
                        (state == durations.cols / 2 ? std::max(asked - frames, 0.0) : 0));
  }
  return lengths;
}

Table resampled(const Table& rows, const std::vector<double>& positions) {
  Table out(Index(positions.size()), rows.cols);
  for (Index t = 0; t < out.rows; ++t) {
    const double at = positions[t], share = at - std::floor(at);
    const double *before = rows[Index(at)], *after = rows[Index(std::ceil(at))],
                 *nearest = rows[Index(std::nearbyint(at))];
    for (Index d = 0; d < out.cols; ++d) {
      const double between = before[d] + share * (after[d] - before[d]);
      out[t][d] = std::isnan(between) ? nearest[d] : between;
    }
  }
  return out;
}

}  // namespace

void set_control(Controls& controls, Index which, double value) {
  expect(which >= 0 && which < Index(std::size(kControlRanges)), "There is no such control.");
  const ControlRange& range = kControlRanges[which];
  if (!(value >= range.low && value <= range.high) || (range.whole && value != std::floor(value)))
    reject(std::string(range.name) + " is " + brief(value) + "; it must be " +
           (range.whole ? "a whole number " : "") + "from " + brief(range.low) + " to " + brief(range.high) +
           ".");
  controls.*range.value = value;
}

void change_delivery(Features& features, const FeatureSpec& spec, const Label& label,
                     const std::vector<Index>& lengths, const Controls& controls) {
  if (label.delivery.empty() && controls.pitch_shift == 0 && controls.pitch_range == 1) return;
  double centre = 0, voiced = 0;
  for (const double value : features.log_f0.values)
    if (!std::isnan(value)) centre += value, ++voiced;
  centre /= std::max(voiced, 1.0);
  for (Index phone = 0, t = 0; phone < Index(lengths.size()); ++phone) {
    const Delivery own = delivery_of(label, phone);
    const double range = controls.pitch_range * own.pitch_range,
                 gain = std::clamp(own.volume, -120.0, 20.0) * std::log(10) / 20;
    const double mean = (own.pitch_hertz > 0 ? std::log(own.pitch_hertz) : centre) +
                        (controls.pitch_shift + own.pitch_shift) * std::log(2) / 12;
    for (const Index end = t + lengths[phone]; t < end; ++t) {
      double &log_f0 = features.log_f0[t][0], &level = features.spectrum[t][0];
      log_f0 = mean + range * (log_f0 - centre);
      level = spec.stage && !spec.log_gain ? level * std::exp(gain) : level + gain;
    }
  }
}

std::vector<Index> change_speed(Features& features, const FeatureSpec& spec, const Label& label,
                                Durations durations, double speed) {
  const std::vector<double> lengths = wanted_lengths(spec, label, durations, speed);
  const double total = std::accumulate(lengths.begin(), lengths.end(), 0.0),
               count = std::max(std::nearbyint(total), 1.0);
  if (count > 2 * kMostFrames || std::isnan(total)) require_speakable(total, spec);
  const double scale = count / std::max(total, 1e-9), last = double(features.frames() - 1);
  std::vector<Index> edges;
  std::vector<double> positions;
  double from = 0, to = 0;
  for (Index state = 0; state < Index(lengths.size()); ++state) {
    if (state % durations.cols == 0) edges.push_back(Index(std::nearbyint(to)));
    const double frames = double(durations.data[state]), length = scale * lengths[state];
    for (double middle; (middle = double(positions.size()) + 0.5) < to + length;)
      positions.push_back(std::clamp(from + (middle - to) * frames / length - 0.5, 0.0, last));
    from += frames, to += length;
  }
  positions.resize(std::size_t(count), last), edges.push_back(Index(count));
  if (!std::equal(lengths.begin(), lengths.end(), durations.data))
    for (Table* rows : {&features.spectrum, &features.log_f0, &features.aperiodicity})
      *rows = resampled(*rows, positions);
  return edges;
}

}  // namespace spssx
