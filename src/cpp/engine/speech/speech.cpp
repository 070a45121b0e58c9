#include "engine/speech/speech.h"

#include <utility>

#include "engine/speech/timing.h"
#include "engine/text/lexicon_file.h"
#include "engine/text/transcript.h"

namespace spssx {

Speech::Speech(std::shared_ptr<const Voice> voice)
    : voice_(std::move(voice)),
      guests_(*voice_, passing_on()),
      planning_(voice_.get()),
      rendering_(voice_.get()),
      renderer_(*voice_) {}

Warn Speech::passing_on() {
  return [this](const std::string& sentence) {
    if (warn) warn(sentence);
  };
}

void Speech::set(Index control, double value) {
  Controls changed = controls_;
  set_control(changed, control, value);
  expect(!begun_ || (changed.rate == controls_.rate && changed.plain == controls_.plain &&
                     changed.punctuation == controls_.punctuation),
         "That control cannot change once something has been written.");
  controls_ = changed;
}

void Speech::set_lexicon(std::string lexicon, std::string where) {
  expect(!begun_, "The lexicon cannot change once something has been written.");
  lexicon_ = std::move(lexicon);
  lexicon_name_ = std::move(where);
}

void Speech::begin_writing(bool text) {
  expect(!ended_, "Nothing can be written after the end.");
  expect(!begun_ || text == text_.has_value(), "A speech takes text or labels, and not both.");
  if (text && !text_) {
    if (!voice_->front_end)
      throw Error(
          "this voice knows labels only and cannot read text; give it labels (--labels), or train one "
          "from transcripts (--from-text).");
    ReadingOptions options;
    options.plain = controls_.plain != 0, options.punctuation = int(controls_.punctuation);
    const Warn pass_on = passing_on();
    const std::string& language = voice_->front_end->settings().language;
    const auto lexicon = lexicon_.empty() ? nullptr : lexicon_of(lexicon_, language, lexicon_name_, pass_on);
    text_.emplace(*voice_->front_end, options, lexicon, pass_on, &guests_);
  }
  begun_ = true;
}

void Speech::write(std::string_view text) {
  begin_writing(true);
  text_->write(text);
}

void Speech::write(Label label, bool keep_timing) {
  begin_writing(false);
  expect(!label.contexts.empty(), "A label needs a phone.");
  labels_.push_back({std::move(label), keep_timing});
}

void Speech::write(Plan plan) {
  begin_writing(false);
  plans_.push_back(std::move(plan));
}

void Speech::end() {
  if (!std::exchange(ended_, true) && text_) text_->end();
}

Speech::Status Speech::show(std::vector<std::string>& lines) {
  const std::optional<Transcript> transcript = text_ ? text_->next_transcript() : std::nullopt;
  if (!transcript) return ended_ ? kDone : kNeedsText;
  lines = shown_lines(*transcript);
  return kReady;
}

Speech::Status Speech::plan(Plan& out) {
  guests_.turn_away();
  return next_plan(out);
}

Speech::Status Speech::next_plan(Plan& out) {
  if (cancelled_) return kCancelled;
  if (!plans_.empty()) {
    out = std::move(plans_.front());
    plans_.pop_front();
  } else if (!labels_.empty()) {
    const Utterance next = std::move(labels_.front());
    labels_.pop_front();
    if (warn && !voice_->knows_labels_like(next.label.contexts[0]) &&
        !voice_->warned_of_labels.exchange(true))
      warn(std::string("These labels are not of the kind that the voice learnt, so it may babble; ") +
           (voice_->front_end ? "give it text." : "give it labels like its corpus's."));
    out = plan_utterance(*voice_, next.label, next.keep_timing, controls_, spoken_);
  } else if (const auto sentence = text_ ? text_->next_transcript() : std::nullopt) {
    if (const Voice& speaker = guests_.owner_of(*sentence->voice); &speaker != planning_) {
      planned_start_ += double(std::exchange(spoken_, 0)) * planning_->spec.frame_seconds();
      planning_ = &speaker;
    }
    out =
        plan_utterance(*planning_, label_of(*sentence, default_pauses(*sentence)), false, controls_, spoken_);
    pause_before(sentence->written.opening, controls_.speed, planning_->spec, out);
  } else {
    return ended_ ? kDone : kNeedsText;
  }
  spoken_ += out.features.frames();
  return kReady;
}

Speech::Status Speech::read(Block& out) {
  out.samples.clear(), out.timeline = {};
  if (renderer_->idle()) {
    if (!waiting_) {
      Plan next;
      const Status status = next_plan(next);
      if (status != kReady) return status == kDone && renderer_->flush(out, controls_) ? kReady : status;
      waiting_ = std::move(next);
    }
    if (rendering_ != planning_) {
      if (renderer_->flush(out, controls_)) return kReady;
      rendering_ = planning_;
      rendered_start_ = planned_start_;
      renderer_.emplace(*rendering_);
    }
    Controls at_one_rate = controls_;
    if (at_one_rate.rate == 0) at_one_rate.rate = double(voice_->spec.rate);
    renderer_->begin(*std::exchange(waiting_, std::nullopt), at_one_rate);
  }
  if (cancelled_) return kCancelled;
  renderer_->read(out, controls_);
  delay(out.timeline, rendered_start_);
  return kReady;
}

}  // namespace spssx
