// The frame chain of Khorram, Sameti and Bahmaninezhad: potentials over successive frames. Statics, deltas
// and second deltas each have their own chain.
#include "band/cholesky.h"
#include "engine/models/parts/field.h"

namespace spssx {
namespace {

constexpr Index kUsualFrames = 3;  // in a state, while its duration is not known

class FrameGcrf : public Model {
 public:
  FrameGcrf(const Group& stored, Stream role)
      : Model(role),
        regions_(stored),
        field_(stored, "", regions_.size(), (stored / "options").whole("span", 1, 8, 2)),
        noise_((stored / "options").number("noise", 0, 100, 0.5)) {
    if (stream == Stream::kVoicing || stream == Stream::kDuration)
      throw NeedsNewer{"it has a frame chain for a stream of states"};
    columns = field_.lanes(), continuous = chained = has_detail = true;
  }

  // The moments of the chain's marginals over each state's frames.
  Gaussians states(const Contexts& contexts, Durations durations) const override {
    std::vector<std::int64_t> lengths(contexts.size() * kStates, kUsualFrames);
    for (std::size_t i = 0; durations.cols && i < lengths.size(); ++i)
      lengths[i] = std::max<std::int64_t>(durations.data[i], 1);
    return field_.moments(regions_.of(contexts), lengths, noise_);
  }

  // Eq. 17: Wᵀ H W c = Wᵀ b.
  Table generate(const Request& request) const override {
    const Index frames = request.frames(), size = columns / windows.rows,
                width = field_.span() + windows.cols - 1;
    Table band(frames * field_.span(), columns), linear(frames, columns), static_band(frames * width, size),
        out(frames, size);
    const Cube<double> wide(band[0], frames, field_.span(), columns),
        narrow(static_band[0], frames, width, size);
    field_.assemble(regions_.of(*request.contexts), request.by_state(), wide, linear.view());
    project_chain(wide, linear.view(), windows.view(), narrow, out.view());
    factorise(narrow);
    solve(narrow, out.view());
    for (Index t = 0; t < frames; ++t)
      for (Index d = 0; d < size; ++d) out[t][d] += field_.centre()[d];
    return request.sharpen(std::move(out));
  }

  std::string summary() const override {
    return std::to_string(regions_.size()) + " regions, potentials over " + std::to_string(field_.span()) +
           " frames";
  }

 private:
  Regions regions_;
  Field field_;
  double noise_;
};

}  // namespace

std::unique_ptr<Model> load_frame_gcrf(const Group& stored, Stream stream) {
  return std::make_unique<FrameGcrf>(stored, stream);
}

}  // namespace spssx
