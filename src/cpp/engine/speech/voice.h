// A voice: one model for each stream, and all that is needed to hear them. It never changes.
#pragma once

#include <atomic>

#include "engine/models/model.h"
#include "engine/speech/vocoder.h"
#include "engine/text/front_end.h"

namespace spssx {

class Voice {
 public:
  // Both throw Error, with one sentence that names the file.
  static std::shared_ptr<const Voice> open(const std::string& path);
  static std::shared_ptr<const Voice> open(const Content& content, const std::string& where);

  explicit Voice(std::shared_ptr<const Archive> archive);

  const Model& model(Stream stream) const { return *models_[int(stream)]; }
  // Null for a stream that is never sharpened.
  const GlobalVariance* global_variance(Stream stream) const {
    return spreads_[int(stream)] ? &*spreads_[int(stream)] : nullptr;
  }
  // Whether a label has the sections, such as /A: and /B:, of those that the voice was trained on.
  bool knows_labels_like(std::string_view context) const;

  std::shared_ptr<const Archive> archive;
  Group stored;
  FeatureSpec spec;
  Synthesis synthesis;
  std::unique_ptr<const Refiner> refiner;  // null if it has none
  Questions questions;
  std::unique_ptr<const FrontEnd> front_end;          // null if it was trained on labels
  mutable std::atomic<bool> warned_of_labels{false};  // once is enough for a folder of them

 private:
  void check_fit() const;

  std::unique_ptr<const Model> models_[std::size(kStreamNames)];
  std::optional<GlobalVariance> spreads_[std::size(kStreamNames)];
};

}  // namespace spssx
