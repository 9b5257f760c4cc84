// Splits an ECG into segments of signal and gaps.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/math.hpp"

namespace wbs::ecg {

// A gap is more than 30 ms of missing samples, or one value repeated for 1.5 s (a lead off, an amplifier at its rail).
// A noise-free ECG at 30 bpm is flat for almost that long. Shorter dropouts repeat the last value.
class GapDetector {
 public:
  void configure(float rate_hz) {
    *this = {};
    longest_dropout_ = math::floor_to_int(kLongestDropoutSeconds * rate_hz);
    longest_flat_ = math::round_to_int(kLongestFlatSeconds * rate_hz);
  }

  // True from the sample that skip_gap() stopped at, until take_signal() stops short.
  [[nodiscard]] bool in_signal() const { return in_signal_; }

  // Ask when skip_gap() has stopped short: whether the gap lasted 1.5 s or more.
  [[nodiscard]] bool after_long_gap() const { return still_ >= longest_flat_; }

  // Returns how many of the samples continue the segment, and mends dropouts among them.
  std::size_t take_signal(float* samples, std::size_t count) {
    if (count > 1 && take_if_uneventful(samples, count)) return count;
    float last = last_;
    std::int32_t still = still_;
    std::int32_t missing = missing_;
    std::size_t taken = 0;
    for (; taken < count; ++taken) {
      if (math::is_sample(samples[taken])) {
        missing = 0;
      } else if (++missing > longest_dropout_) {
        break;
      } else {
        samples[taken] = last;
      }
      still = (still + 1) * static_cast<std::int32_t>(samples[taken] == last);
      if (still >= longest_flat_) break;
      last = samples[taken];
    }
    last_ = last;
    still_ = still;
    missing_ = missing;
    in_signal_ = taken == count;
    return taken;
  }

  // Returns how many of the samples continue the gap.
  std::size_t skip_gap(const float* samples, std::size_t count) {
    std::size_t skipped = 0;
    for (; skipped < count && (!math::is_sample(samples[skipped]) || samples[skipped] == last_); ++skipped) {
      if (still_ < longest_flat_) ++still_;
    }
    in_signal_ = skipped < count;
    return skipped;
  }

  [[nodiscard]] float last() const { return last_; }

 private:
  static constexpr float kLongestDropoutSeconds = 0.03F;
  static constexpr float kLongestFlatSeconds = 1.5F;

  // The usual case, in a loop that vectorizes: nothing is missing, and too few values repeat to make a flat line.
  bool take_if_uneventful(const float* samples, std::size_t count) {
    std::int32_t present = math::is_sample(samples[0]) ? 1 : 0;
    std::int32_t repeated = samples[0] == last_ ? 1 : 0;
    for (std::size_t i = 1; i < count; ++i) {
      present += math::is_sample(samples[i]) ? 1 : 0;
      repeated += samples[i] == samples[i - 1] ? 1 : 0;
    }
    if (static_cast<std::size_t>(present) < count || still_ + repeated >= longest_flat_) return false;
    std::size_t changed = count - 1;
    while (changed > 0 && samples[changed - 1] == samples[changed]) --changed;
    if (changed == 0) return false;
    last_ = samples[changed];
    still_ = static_cast<std::int32_t>(count - 1 - changed);
    missing_ = 0;
    return true;
  }

  std::int32_t longest_dropout_ = 0;
  std::int32_t longest_flat_ = 0;
  std::int32_t missing_ = 0;
  std::int32_t still_ = 0;  // samples since the value last changed
  float last_ = math::kNan;
  bool in_signal_ = false;
};

}  // namespace wbs::ecg
