// Every model by the name that a voice file gives it.
#include "engine/models/model.h"

namespace spssx {

using Loader = std::unique_ptr<Model>(const Group& stored, Stream stream);

Loader load_hsmm, load_soft_tree, load_frame_gcrf, load_state_gcrf, load_rich_context, load_polynomial,
    load_forest, load_network, load_blend, load_adapted, load_imported;

namespace {

constexpr std::pair<std::string_view, Loader*> kModels[]{
    {"hsmm", load_hsmm},
    {"soft-tree", load_soft_tree},
    {"frame-gcrf", load_frame_gcrf},
    {"state-gcrf", load_state_gcrf},
    {"rich-context", load_rich_context},
    {"polynomial", load_polynomial},
    {"forest", load_forest},
    {"network", load_network},
    {"blend", load_blend},
    {"adapted", load_adapted},
    {"mixed", load_blend},
    {"htsvoice", load_imported},
};

constexpr int kDeepestNesting = 64;  // of adapted and mixed models
constexpr Index kMostRows = 64, kMostColumns = 8192;

}  // namespace

std::unique_ptr<const Model> load_model(const Group& stored, Stream stream) {
  expect(stored.depth() <= kDeepestNesting, "its models are nested too deeply");
  const std::string_view name = stored.text("model");
  for (const auto& [known, load] : kModels) {
    if (known != name) continue;
    std::unique_ptr<Model> model = load(stored, stream);
    model->name = name;
    const bool scalar = stream == Stream::kVoicing || stream == Stream::kDuration;
    expect(model->rows <= (stream == Stream::kDuration ? 1 : kMostRows) && model->columns <= kMostColumns &&
               (scalar ? model->columns > 0 : model->columns % model->windows.rows == 0),
           "a model does not fit its stream");
    return model;
  }
  throw NeedsNewer{"it uses the model " + cited(name)};
}

}  // namespace spssx
