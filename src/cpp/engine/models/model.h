// What every model of a stream offers. Models are immutable, so one serves many threads.
#pragma once

#include <memory>

#include "engine/labels/contexts.h"
#include "engine/models/global_variance.h"

namespace spssx {

enum class Stream { kSpectrum, kPitch, kVoicing, kAperiodicity, kDuration };
constexpr std::string_view kStreamNames[]{"spectrum", "pitch", "voicing", "aperiodicity", "duration"};

constexpr Index kStates = 5;  // of a phone, in every model that spssx trains

// Frames, (phones, states). It has no columns while they are not known.
using Durations = Matrix<const std::int64_t>;

// Diagonal Gaussians, one row for each state of each phone; for duration, one for each phone.
// For voicing the mean is a probability, and a model may give its first column alone.
struct Gaussians {
  Table mean, variance;
};

// One utterance whose timing is settled.
struct Request {
  const Contexts* contexts;
  Durations durations;
  Span<const bool> voiced;                          // by frame; given for pitch alone
  const GlobalVariance* global_variance = nullptr;  // null turns off every sharpening
  Matrix<const double> natural;                     // the recording's own features, for analysis

  Span<const std::int64_t> by_state() const { return {durations.data, durations.rows * durations.cols}; }
  std::vector<Index> by_phone() const;
  Index frames() const;
  Request plain() const { return {contexts, durations, voiced, nullptr, {}}; }
  // The frames that count towards the global variance: no pauses, and none unvoiced for pitch.
  std::vector<Index> speech() const;
  Table sharpen(Table trajectory) const;
};

// The Gaussian of each frame that generation ends with and, if it iterates, its objective on the way.
struct Selection {
  Gaussians gaussians;
  std::vector<double> objectives;
};

class Model {
 public:
  explicit Model(Stream role);
  virtual ~Model() = default;

  // It aligns, gives durations and voicing, and is what export distils. A model of something other than
  // states gives its nearest equivalent.
  virtual Gaussians states(const Contexts& contexts, Durations durations = {}) const = 0;
  // Static features, (frames, dimensions). Pitch may hold anything finite where it is unvoiced.
  virtual Table generate(const Request& request) const;
  virtual Selection selected(const Request& request) const;
  // Its size in a few words.
  virtual std::string summary() const = 0;

  // What `generate` adds to the trajectory of `states`, with no sharpening.
  Table detail(const Request& request) const;
  // Throws std::invalid_argument unless the request has this model's shape.
  void check(const Contexts& contexts, Durations durations) const;

  std::string name;
  Stream stream;
  Index rows = kStates, columns = 0;  // of `states`, for a phone
  Table windows;                      // that those columns belong to: (windows, odd length)
  bool continuous =
      false;             // a pitch model describes the interpolated contour, and not the voiced frames alone
  bool chained = false;  // `states` takes its rows for consecutive phones
  bool has_detail = false;  // `generate` gives more than the trajectory of `states`

 protected:
  Table trajectory(const Gaussians& gaussians, const Request& request) const;
};

// Row i of `rows`, `counts[i]` times.
Table repeated(Matrix<const double> rows, Span<const std::int64_t> counts);

// For voicing: keeps each probability `margin` from 0 and 1, and gives it Bernoulli's variance.
Gaussians probabilities(Table mean, double margin);

// For durations: whole frames, at least one a state. Rounding the running sum, and not each state, keeps a
// phone's length within half a frame.
void round_states(Table& frames);

// Throws std::invalid_argument if the model is damaged, and NeedsNewer if it is unknown.
std::unique_ptr<const Model> load_model(const Group& stored, Stream stream);

}  // namespace spssx
