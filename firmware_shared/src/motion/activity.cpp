#include "wbs/motion/activity.hpp"

#include <algorithm>

#include "wbs/dsp/lanes.hpp"

namespace wbs::motion {
namespace {

constexpr float kSwingFromHz = 0.7F;
constexpr float kSlowUpToHz = 3.5F;
constexpr float kLeastSwingG = 0.08F;
constexpr float kLeastSlowShare = 0.48F;  // of the swing's power

// The autocorrelation at one stride. Gait must be clear to be believed, and may then turn a corner or wave an arm.
constexpr float kCorrelationToStart = 0.55F;
constexpr float kCorrelationToGoOn = 0.25F;
constexpr float kStrideTolerance = 0.1F;

constexpr float kSlowestStepHz = 1.25F;
constexpr float kFastestStepHz = 3.7F;
constexpr float kSearchStepHz = 0.05F;

// Only running swings this hard. A slow rhythm is then the arm's, which swings once in two steps, and the feet's
// impacts put more power above 3.5 Hz.
constexpr float kHardSwingG = 0.4F;
constexpr float kSlowestHardStepHz = 1.6F;
constexpr float kLeastHardSlowShare = 0.3F;

// Steps any faster are running, so a fast rhythm with a gentler swing is clapping or brushing.
constexpr float kFastestWalkHz = 2.5F;
constexpr float kLeastRunningSwingG = 0.35F;
constexpr float kStepsPerStride = 2.0F;

// Goertzel's recurrence; `frequency` is in cycles per sample.
float power_at(const float* values, std::size_t count, float frequency) {
  const float feedback = 2.0F * math::cos_turns(frequency);
  float last = 0.0F;
  float before = 0.0F;
  for (std::size_t i = 0; i < count; ++i) {
    const float next = values[i] + feedback * last - before;
    before = last;
    last = next;
  }
  return last * last + before * before - feedback * last * before;
}

}  // namespace

Status ActivityMeter::configure(const ActivityConfig& config) {
  high_pass_ = {};
  low_pass_ = {};
  hops_.clear();
  sums_ = {};
  start_ = 0;
  filled_ = 0;
  aerobic_ = false;
  if (const Status status = check(config); status != Status::kOk) return status;
  sensor_.configure(config.rate_hz, config.axes);
  const float rate_hz = sensor_.output_hz();
  hop_length_ = static_cast<std::size_t>(math::round_to_int(static_cast<float>(kHopSeconds) * rate_hz));
  const Status status = high_pass_.add_butterworth(dsp::Pass::kHigh, kSwingFromHz, rate_hz, 2);
  return status == Status::kOk ? low_pass_.add_butterworth(dsp::Pass::kLow, kSlowUpToHz, rate_hz, 4) : status;
}

void ActivityMeter::push(const float* frames, std::size_t count, Sink<Activity> sink) {
  for (std::size_t i = 0; i < count; ++i) {
    Acceleration acceleration{};
    if (!sensor_.step(frames + i * sensor_.axes(), acceleration)) continue;
    const float size = magnitude(acceleration);
    const float swing = high_pass_.step(size);
    const float slow = low_pass_.step(swing);
    sums_ = {sums_.magnitude + size, sums_.swing_squares + swing * swing, sums_.slow_squares + slow * slow};
    slow_[filled_++] = slow;
    if (filled_ % hop_length_ != 0) continue;
    hops_.push(sums_);
    sums_ = {};
    if (!hops_.full()) continue;
    sink(classify_window());
    std::copy(slow_.data() + hop_length_, slow_.data() + filled_, slow_.data());
    filled_ -= hop_length_;
    start_ += static_cast<std::int64_t>(hop_length_) * sensor_.factor();
  }
}

Activity ActivityMeter::classify_window() {
  Sums total;
  for (std::size_t hop = 0; hop < kHops; ++hop) {
    total.magnitude += hops_[hop].magnitude;
    total.swing_squares += hops_[hop].swing_squares;
    total.slow_squares += hops_[hop].slow_squares;
  }
  const auto length = static_cast<float>(filled_);
  const float least_correlation = aerobic_ ? kCorrelationToGoOn : kCorrelationToStart;
  aerobic_ = false;
  Activity window{{start_}, {start_ + static_cast<std::int64_t>(filled_) * sensor_.factor()}};
  if (!sensor_.is_plausible(total.magnitude / length)) return window;
  window.level = math::sqrt(total.swing_squares / length);

  const float slow_g = math::sqrt(total.slow_squares / length);
  const bool hard = slow_g > kHardSwingG;
  const float least_share = hard ? kLeastHardSlowShare : kLeastSlowShare;
  if (slow_g < kLeastSwingG || total.slow_squares < least_share * total.swing_squares) return window;
  const float step_hz = strongest_hz(hard ? kSlowestHardStepHz : kSlowestStepHz);
  if (step_hz >= kFastestWalkHz && slow_g <= kLeastRunningSwingG) return window;
  window.aerobic = aerobic_ = autocorrelation_at(kStepsPerStride / step_hz) > least_correlation;
  if (aerobic_) window.cadence = 60.0F * step_hz;
  return window;
}

float ActivityMeter::strongest_hz(float lowest_hz) const {
  const auto power = [this](float hz) { return power_at(slow_.data(), filled_, hz / sensor_.output_hz()); };
  float best_hz = lowest_hz;
  float best_power = 0.0F;
  for (std::int32_t step = math::round_to_int((kFastestStepHz - lowest_hz) / kSearchStepHz); step >= 0; --step) {
    const float hz = lowest_hz + static_cast<float>(step) * kSearchStepHz;
    const float here = power(hz);
    if (here > best_power) {
      best_power = here;
      best_hz = hz;
    }
  }
  const float offset = math::vertex_offset(power(best_hz - kSearchStepHz), best_power, power(best_hz + kSearchStepHz));
  return std::clamp(best_hz + offset * kSearchStepHz, lowest_hz, kFastestStepHz);
}

// The highest correlation of the window with itself, about this much later.
float ActivityMeter::autocorrelation_at(float seconds) const {
  const float stride = seconds * sensor_.output_hz();
  const float tolerance = std::max(1.0F, kStrideTolerance * stride);
  const auto shortest = static_cast<std::size_t>(math::floor_to_int(stride - tolerance)) + 1;
  const auto longest = static_cast<std::size_t>(math::floor_to_int(stride + tolerance));
  float best = 0.0F;
  for (std::size_t lag = shortest; lag <= longest; ++lag) {
    const float* early = slow_.data();
    const float* late = early + lag;
    const std::size_t count = filled_ - lag;
    const float scale = math::sqrt(dsp::dot(early, early, count) * dsp::dot(late, late, count));
    if (scale > 0.0F) best = std::max(best, dsp::dot(early, late, count) / scale);
  }
  return best;
}

}  // namespace wbs::motion
