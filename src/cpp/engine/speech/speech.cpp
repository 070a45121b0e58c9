#include "engine/speech/speech.h"

#include <utility>

namespace spssx {

void Speech::set(Index control, double value) {
  Controls changed = controls_;
  set_control(changed, control, value);
  expect(!begun_ || (changed.rate == controls_.rate && changed.plain == controls_.plain &&
                     changed.punctuation == controls_.punctuation),
         "That control cannot change once something has been written.");
  controls_ = changed;
}

void Speech::set_lexicon(std::string lexicon) {
  expect(!begun_, "The lexicon cannot change once something has been written.");
  lexicon_ = std::move(lexicon);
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
    text_.emplace(*voice_->front_end, options, lexicon_, [this](const std::string& sentence) {
      if (warn) warn(sentence);
    });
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

Speech::Status Speech::plan(Plan& out) {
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
  } else if (const auto sentence = text_ ? text_->next() : std::nullopt) {
    out = plan_utterance(*voice_, *sentence, false, controls_, spoken_);
  } else {
    return ended_ ? kDone : kNeedsText;
  }
  spoken_ += out.features.frames();
  return kReady;
}

Speech::Status Speech::read(Block& out) {
  out.samples.clear(), out.timeline = {};
  if (renderer_.idle()) {
    Plan next;
    const Status status = plan(next);
    if (status != kReady) return status == kDone && renderer_.flush(out, controls_) ? kReady : status;
    renderer_.begin(std::move(next), controls_);
  }
  if (cancelled_) return kCancelled;
  renderer_.read(out, controls_);
  return kReady;
}

}  // namespace spssx
