// Recursive filters, designed at run time for any rate.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/math.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::dsp {

// The bilinear transform of H(s) = (high s^2 + band s + low) / (s^2 + damping s + 1), with s = 1 at the corner.
// It runs as two trapezoidal integrators (a state-variable filter), because the coefficients of a direct-form biquad
// cannot hold a corner of 0.3 Hz at 4000 Hz in single precision. Seven multiplications a sample.
class Section {
 public:
  Section() = default;

  // `corner` is in cycles per sample, strictly between 0 and 0.5.
  Section(float corner, float damping, float high, float band, float low);

  // Takes the state that a constant input would leave, and returns the output for that input.
  float settle(float input) {
    band_state_ = 0.0F;
    low_state_ = input;
    return low_ * input;
  }

  float step(float input) { return step(input, band_state_, low_state_); }

  // The same on state that the caller keeps, so that one design can serve many channels.
  float step(float input, float& band_state, float& low_state) const {
    const float error = input - low_state;
    const float band_change = band_from_band_ * band_state + cross_ * error;
    const float low_change = cross_ * band_state + low_from_error_ * error;
    const float output = out_from_error_ * error + out_from_band_ * band_state + low_ * low_state;
    if (math::abs(error) + math::abs(band_state) < kNegligible) {
      band_state = 0.0F;
      low_state = input;
      return low_ * input;
    }
    band_state += band_change;
    low_state += low_change;
    return output;
  }

 private:
  // Keeps a flat line from decaying into denormals, which are a hundred times slower on some processors.
  static constexpr float kNegligible = 1e-25F;

  float band_from_band_ = 0.0F;
  float cross_ = 0.0F;
  float low_from_error_ = 0.0F;
  float out_from_error_ = 1.0F;
  float out_from_band_ = 0.0F;
  float low_ = 1.0F;
  float band_state_ = 0.0F;
  float low_state_ = 0.0F;
};

enum class Pass : std::uint8_t { kLow, kHigh };

// Section `index` of the (order + 1) / 2 that make a Butterworth filter.
Section butterworth_section(Pass pass, float corner, int order, int index);

// A notch whose width at -3 dB is center / q. `center` is in cycles per sample.
Section notch_section(float center, float q);

// A cascade of up to MaxSections sections. A Butterworth filter takes (order + 1) / 2 of them, a notch one.
//
// It starts as if its first sample had always been there, and filters the difference from that sample, so raw counts
// cause no transient and lose no precision. A missing sample gives NaN, and the filter starts afresh after it.
template <std::size_t MaxSections>
class Filter {
 public:
  // Frequencies must lie strictly between 0 and half the rate.
  Status add_butterworth(Pass pass, float corner_hz, float rate_hz, int order) {
    if (!below_nyquist(corner_hz, rate_hz) || order < 1) return Status::kBadParameter;
    if (static_cast<std::size_t>(order) > 2 * (MaxSections - count_)) return Status::kOverCapacity;
    for (int index = 0; 2 * index < order; ++index) {
      sections_[count_++] = butterworth_section(pass, corner_hz / rate_hz, order, index);
    }
    passes_offset_ = passes_offset_ && pass == Pass::kLow;
    return Status::kOk;
  }

  // A high-pass and a low-pass Butterworth filter, each of `order`.
  Status add_band(float low_hz, float high_hz, float rate_hz, int order) {
    if (!(low_hz < high_hz)) return Status::kBadParameter;
    const Status status = add_butterworth(Pass::kHigh, low_hz, rate_hz, order);
    return status == Status::kOk ? add_butterworth(Pass::kLow, high_hz, rate_hz, order) : status;
  }

  Status add_notch(float center_hz, float rate_hz, float q) {
    if (!below_nyquist(center_hz, rate_hz) || !(q > 0.0F) || !below_nyquist(center_hz / q, rate_hz)) {
      return Status::kBadParameter;
    }
    if (count_ == MaxSections) return Status::kOverCapacity;
    sections_[count_++] = notch_section(center_hz / rate_hz, q);
    return Status::kOk;
  }

  // The design, for a caller that runs it on several channels at once.
  [[nodiscard]] std::size_t size() const { return count_; }
  [[nodiscard]] const Section& section(std::size_t index) const { return sections_[index]; }
  [[nodiscard]] bool passes_offset() const { return passes_offset_; }

  // Keeps the design and forgets the signal.
  void restart() { started_ = false; }

  float step(float input) {
    if (!math::is_sample(input)) {
      restart();
      return math::kNan;
    }
    if (!started_) start(input);
    float value = input - offset_;
    for (std::size_t i = 0; i < count_; ++i) value = sections_[i].step(value);
    return passes_offset_ ? value + offset_ : value;
  }

 private:
  static bool below_nyquist(float hz, float rate_hz) { return hz > 0.0F && hz / rate_hz > 0.0F && hz / rate_hz < 0.5F; }

  void start(float input) {
    for (Section& section : sections_) section.settle(0.0F);
    offset_ = input;
    started_ = true;
  }

  std::array<Section, MaxSections> sections_{};
  std::size_t count_ = 0;
  float offset_ = 0.0F;
  bool passes_offset_ = true;
  bool started_ = false;
};

}  // namespace wbs::dsp
