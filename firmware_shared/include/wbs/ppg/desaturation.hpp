// Falls in oxygen saturation, from an Oximeter's trusted windows or from any other readings.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::ppg {

struct Desaturation {
  Milliseconds start = 0;
  Milliseconds end = 0;
  float baseline = 0.0F;  // percent
  float nadir = 0.0F;
};

struct DesaturationTotals {
  Milliseconds measured = 0;
  Milliseconds below_90 = 0;
  std::int32_t events = 0;

  // Events an hour of measured time; NaN if there is none.
  [[nodiscard]] float index() const {
    return measured > 0 ? static_cast<float>(events) * 3.6e6F / static_cast<float>(measured) : math::kNan;
  }
};

struct DesaturationConfig {
  float drop = 3.0F;  // percentage points, from 2 to 20
};

// The baseline is the median of the last 24 readings outside events, taken at least 5 s apart; four are enough to
// begin. An event starts `drop` below it, ends one point above that, and counts if it lasts 10 s. It is reported as it
// ends. At 3 min it is ended and the baseline learned anew, so that a lasting change of level hides no later event.
//
// A reading holds until the next, if that comes within 30 s. Over 30 s without a value ends an event and the baseline.
class DesaturationDetector {
 public:
  Status configure(const DesaturationConfig& config);

  // A percent that is not above 0 and at most 100 is missing. Time must not run backward.
  void push(Milliseconds time, float percent, Sink<Desaturation> sink);
  void flush(Sink<Desaturation> sink);
  [[nodiscard]] const DesaturationTotals& totals() const { return totals_; }

 private:
  static constexpr std::size_t kLevels = 24;

  void account(Milliseconds time);
  void learn(Milliseconds time, float percent);
  void forget_baseline();

  dsp::RingBuffer<float, kLevels> levels_;
  std::optional<Desaturation> event_;
  DesaturationTotals totals_;
  Milliseconds held_since_ = 0;
  Milliseconds last_value_time_ = 0;
  Milliseconds learned_at_ = 0;
  float held_ = math::kNan;
  float baseline_ = math::kNan;
  float drop_ = 3.0F;
};

}  // namespace wbs::ppg
