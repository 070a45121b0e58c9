#include "engine/speech/vocoder.h"

#include <algorithm>
#include <cmath>

#include "engine/speech/aperiodicity.h"
#include "engine/speech/spectrum.h"
#include "vocoder/excitation.h"
#include "vocoder/filter.h"
#include "vocoder/reflections.h"
#include "vocoder/world.h"

namespace spssx {
namespace {

constexpr double kLowestHertz = 20, kNoNoiseDecibels = -200;
constexpr Index kFramesAhead = 600;

TableOf<float> single(const Table& rows) {
  TableOf<float> out(rows.rows, rows.cols);
  std::transform(rows.values.begin(), rows.values.end(), out.values.begin(),
                 [](double value) { return float(std::clamp(value, -1e30, 1e30)); });
  return out;
}

// 0 where unvoiced.
std::vector<double> hertz_of(const Features& features, const FeatureSpec& spec) {
  const double low = std::log(kLowestHertz), high = std::log(double(spec.rate) / 2);
  std::vector<double> hertz = features.log_f0.values;
  for (double& value : hertz) value = std::isnan(value) ? 0 : std::exp(std::clamp(value, low, high));
  return hertz;
}

class World : public Vocoder {
 public:
  World(Features& features, const FeatureSpec& spec, const AperiodicityCurve& curve, double unvoiced_hz)
      : world_(single(as_mel_cepstra(std::move(features.spectrum), spec)).view(), hertz_of(features, spec),
               single(curve.decibels).view(), curve.knots, spec.rate, spec.frame_shift, spec.alpha,
               unvoiced_hz) {}

  void read(Index, Span<float> samples) override { world_.read(samples); }

 private:
  WorldSynthesiser world_;
};

// Refines at first only as far as a block needs, so that a long sentence starts as soon as a short one. Later
// it takes long runs, since the frames at each end of a run are worked on twice.
class RefinedWorld : public Vocoder {
 public:
  RefinedWorld(Features& features, const FeatureSpec& spec, const AperiodicityCurve& curve,
               double unvoiced_hz, const Refiner& refiner)
      : features_(std::move(features)),
        refiner_(refiner),
        frame_shift_(spec.frame_shift),
        world_(TableOf<float>(features_.frames(), refiner.size()).view(), hertz_of(features_, spec),
               single(curve.decibels).view(), curve.knots, spec.rate, spec.frame_shift, spec.alpha,
               unvoiced_hz) {}

  void read(Index first, Span<float> samples) override {
    const Index needed = first + (samples.size + world_.reach()) / frame_shift_ + 2;
    if (needed > refined_ && refined_ < features_.frames()) {
      const Index end = std::min(refined_ ? needed + kFramesAhead : needed, features_.frames());
      refiner_.refine(features_, refined_, world_.cepstra().slice(refined_, end));
      refined_ = end;
    }
    world_.read(samples);
  }

 private:
  Features features_;
  const Refiner& refiner_;
  Index frame_shift_, refined_ = 0;
  WorldSynthesiser world_;
};

Table wholly_refined(const Features& features, const Refiner& refiner) {
  TableOf<float> rows(features.frames(), refiner.size());
  refiner.refine(features, 0, rows.view());
  Table spectrum(rows.rows, rows.cols);
  std::copy(rows.values.begin(), rows.values.end(), spectrum.values.begin());
  return spectrum;
}

class Filter : public Vocoder {
 public:
  Filter(Features& features, const FeatureSpec& spec, bool mixed)
      : spec_(spec),
        b_(as_filter_coefficients(std::move(features.spectrum), spec)),
        third_(mixed ? std::move(features.aperiodicity) : Table(b_.rows, 0)),
        periods_(hertz_of(features, spec)),
        source_(spec.frame_shift, low_pass_filters(third_.view().slice(0, 0), spec).cols),
        tract_(b_.cols, spec.frame_shift, spec.alpha, spec.stage,
               spec.stage ? 1 : mlsa_sections(b_.view(), spec.alpha)) {
    for (double& value : periods_) value = value > 0 ? double(spec.rate) / value : 0;
  }

  void read(Index first, Span<float> samples) override {
    const Index end = first + samples.size / spec_.frame_shift;
    source_.run(Span<const double>(periods_).slice(first, end),
                single(low_pass_filters(third_.view().slice(first, end), spec_)).view(), samples);
    tract_.run(single(Table(b_.view().slice(first, end))).view(), samples);
  }

 private:
  FeatureSpec spec_;
  Table b_, third_;
  std::vector<double> periods_;
  Excitation source_;
  SynthesisFilter tract_;
};

class InRoom : public Vocoder {
 public:
  InRoom(std::unique_ptr<Vocoder> dry, Index rate, double level) : dry_(std::move(dry)), room_(rate, level) {}

  void read(Index first, Span<float> samples) override { dry_->read(first, samples), room_.add_to(samples); }

 private:
  std::unique_ptr<Vocoder> dry_;
  Reflections room_;
};

std::unique_ptr<Vocoder> dry_vocoder(Features& features, const FeatureSpec& spec, const Synthesis& synthesis,
                                     const Refiner* refiner) {
  const bool mixed = synthesis.mixed && spec.aperiodicity_size > 0;
  if (synthesis.filter || spec.aperiodicity_kind != FeatureSpec::kBands) {
    if (refiner) features.spectrum = wholly_refined(features, *refiner);
    return std::make_unique<Filter>(features, spec, mixed);
  }
  AperiodicityCurve curve(features.aperiodicity.view(), spec.rate);
  if (!mixed) std::fill(curve.decibels.values.begin(), curve.decibels.values.end(), kNoNoiseDecibels);
  const double unvoiced_hz = 1000 / synthesis.noise_ms;
  if (refiner) return std::make_unique<RefinedWorld>(features, spec, curve, unvoiced_hz, *refiner);
  return std::make_unique<World>(features, spec, curve, unvoiced_hz);
}

}  // namespace

std::unique_ptr<Vocoder> make_vocoder(Features features, const FeatureSpec& spec, const Synthesis& synthesis,
                                      const Refiner* refiner) {
  prepare_spectrum(features.spectrum, spec, synthesis.postfilter);
  auto dry = dry_vocoder(features, spec, synthesis, refiner);
  if (synthesis.reflections == 0) return dry;
  return std::make_unique<InRoom>(std::move(dry), spec.rate, synthesis.reflections);
}

}  // namespace spssx
