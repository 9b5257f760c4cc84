#include "wbs/ppg/breath_pauses.hpp"

#include <algorithm>
#include <array>

#include "wbs/dsp/statistics.hpp"

namespace wbs::ppg {
namespace {

constexpr std::size_t kSwingPoints = 20;
constexpr std::int64_t kSwingHop = 10;
constexpr float kPauseBegins = 0.3F;  // of the usual swing
constexpr float kPauseEnds = 0.4F;

// NaN if a point is missing.
float breath_swing(const BreathHistory& history) {
  if (history.size() < kSwingPoints) return math::kNan;
  constexpr auto kCount = static_cast<float>(kSwingPoints);
  constexpr float kAgeSquares = kCount * (kCount * kCount - 1.0F) / 12.0F;
  float amplitude = 0.0F;
  for (std::size_t age = 0; age < kSwingPoints; ++age) amplitude += history.newest(age)[kAmplitudeTrace] / kCount;
  if (!math::is_finite(amplitude)) return math::kNan;

  float residual = 0.0F;
  for (const float toward_peak : {0.0F, 1.0F}) {
    float sum = 0.0F;
    float moment = 0.0F;
    for (std::size_t age = 0; age < kSwingPoints; ++age) {
      const BreathPoint& point = history.newest(age);
      const float trough = point[kTroughTrace] - history.newest()[kTroughTrace];
      const float level = (trough + toward_peak * (point[kAmplitudeTrace] - amplitude)) / amplitude;
      sum += level;
      moment += level * (static_cast<float>(age) - 0.5F * (kCount - 1.0F));
      residual += level * level;
    }
    residual -= sum * sum / kCount + moment * moment / kAgeSquares;
  }
  return math::sqrt(std::max(residual, 0.0F) / (2.0F * kCount));
}

}  // namespace

void BreathPauses::note_breathing() {
  watch_left_ = kTwoMinutes;
  if (!pause_ || pause_->end - pause_->start < static_cast<std::int64_t>(kBreathWindow)) return;
  pause_.reset();
  forget_swings();
}

void BreathPauses::forget_swings() {
  swings_.clear();
  usual_ = 0.0F;
}

std::optional<BreathPauses::Span> BreathPauses::step(const BreathHistory& history, std::int64_t points) {
  const float swing = breath_swing(history);
  watch_left_ = std::max<std::int32_t>(watch_left_ - 1, 0);
  if (pause_) {
    if (!(swing < kPauseEnds * usual_)) return close();
    pause_->end = points;
    if (points - pause_->start < kTwoMinutes) return std::nullopt;
    forget_swings();
    return close();
  }
  const std::int64_t start = points - static_cast<std::int64_t>(kSwingPoints);
  if (watch_left_ > 0 && start >= last_end_ && swing < kPauseBegins * usual_) {
    pause_ = Span{start, points};
  } else if (points % kSwingHop == 0 && math::is_finite(swing)) {
    learn(swing);
  }
  return std::nullopt;
}

std::optional<BreathPauses::Span> BreathPauses::close() {
  const std::optional<Span> pause = pause_;
  if (pause) last_end_ = pause->end;
  pause_.reset();
  return pause;
}

void BreathPauses::learn(float swing) {
  swings_.push(swing);
  if (swings_.size() < kFewestSwings) return;
  std::array<float, kSwings> values{};
  for (std::size_t i = 0; i < swings_.size(); ++i) values[i] = swings_[i];
  usual_ = dsp::median(values.data(), swings_.size());
}

}  // namespace wbs::ppg
