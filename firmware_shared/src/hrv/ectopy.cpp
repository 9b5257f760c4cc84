#include "wbs/hrv/ectopy.hpp"

#include <algorithm>

namespace wbs::hrv {
namespace {

using ecg::BeatLabel;

constexpr std::int32_t kFewestInRun = 3;
constexpr std::int32_t kBigeminy = 2;  // beats in a period
constexpr std::int32_t kTrigeminy = 3;
constexpr std::int32_t kMostCounted = 1'000'000'000;

}  // namespace

void EctopyDetector::Group::add(const ecg::Beat& beat) {
  if (beats == 0) *this = {beat.time, beat.time, 0, -1};
  last = beat.time;
  beats = std::min(beats + 1, kMostCounted);
  intervals = std::min(intervals + others + 1, kMostCounted);
  others = 0;
  has_trusted_beat = has_trusted_beat || beat.quality >= kTrusted;
}

Status EctopyDetector::configure(const EctopyConfig& config) {
  if (const Status status = check(config); status != Status::kOk) return status;
  *this = {};
  config_ = config;
  return Status::kOk;
}

void EctopyDetector::push(const ecg::Beat& beat, Sink<EctopicEpisode> sink) {
  const float seconds = samples_between(last_beat_.time, beat.time) / config_.rate_hz;
  const bool after_gap = !math::is_finite(beat.interval);
  if (after_gap || seconds >= config_.pause) flush(sink);
  if (!after_gap && seconds >= config_.pause && last_beat_.quality >= kTrusted && beat.quality >= kTrusted) {
    sink({EctopyKind::kPause, last_beat_.time, beat.time, 0, 60.0F / seconds});
  }
  last_beat_ = beat;

  const bool is_ventricular = beat.label == BeatLabel::kVentricular;
  if (is_ventricular) {
    ventricular_.add(beat);
  } else if (beat.label != BeatLabel::kUnknown || ++ventricular_.others > 1) {
    end_ventricular_run(sink);
  }
  if (beat.label == BeatLabel::kSupraventricular) {
    supraventricular_.add(beat);
  } else {
    end(supraventricular_, EctopyKind::kSupraventricularRun, kFewestInRun, sink);
  }
  follow_pattern(beat, is_ventricular, sink);
}

void EctopyDetector::flush(Sink<EctopicEpisode> sink) {
  end_pattern(sink);
  end_ventricular_run(sink);
  end(supraventricular_, EctopyKind::kSupraventricularRun, kFewestInRun, sink);
}

void EctopyDetector::follow_pattern(const ecg::Beat& beat, bool is_ventricular, Sink<EctopicEpisode> sink) {
  if (!is_ventricular) {
    if (++pattern_.others >= kTrigeminy) end_pattern(sink);
    return;
  }
  // The later beats of a couplet or run end a pattern and start none, even after a beat of unknown class.
  if (ventricular_.beats > 1) {
    end_pattern(sink);
    return;
  }
  const std::int32_t period = pattern_.others + 1;
  if (pattern_.beats > 1 && period != pattern_.intervals / (pattern_.beats - 1)) {
    end_pattern(sink);
    pattern_.add(last_ventricular_);  // which starts the other pattern too
    pattern_.others = period - 1;
  }
  pattern_.add(beat);
  last_ventricular_ = beat;
}

void EctopyDetector::end_ventricular_run(Sink<EctopicEpisode> sink) {
  const bool is_couplet = ventricular_.beats == 2 && ventricular_.intervals == 1;
  end(ventricular_, is_couplet ? EctopyKind::kCouplet : EctopyKind::kVentricularRun, is_couplet ? 2 : kFewestInRun,
      sink);
}

void EctopyDetector::end_pattern(Sink<EctopicEpisode> sink) {
  const bool is_bigeminy = pattern_.intervals / kBigeminy == pattern_.beats - 1;
  end(pattern_, is_bigeminy ? EctopyKind::kBigeminy : EctopyKind::kTrigeminy, kFewestInRun, sink);
}

void EctopyDetector::end(Group& group, EctopyKind kind, std::int32_t fewest, Sink<EctopicEpisode> sink) const {
  const float seconds = samples_between(group.first, group.last) / config_.rate_hz;
  if (group.beats >= fewest && group.has_trusted_beat && seconds > 0.0F) {
    sink({kind, group.first, group.last, group.beats, 60.0F * static_cast<float>(group.intervals) / seconds});
  }
  group = {};
}

}  // namespace wbs::hrv
