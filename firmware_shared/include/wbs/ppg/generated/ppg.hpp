// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::ppg {

inline constexpr float kLowestRateHz = 20.0F;

// SpO2 = 110 - 25 R.
inline constexpr std::array<float, 4> kTextbookCurve = {{110.0F, -25.0F, 0.0F, 0.0F}};

// Which way systole points in the samples. In raw light it is down, since more blood lets less light through.
enum class Polarity : std::uint8_t {
  kAuto,
  kUp,
  kDown,
};
constexpr Polarity last_of(Polarity) { return Polarity::kDown; }

struct PulseConfig {
  float rate_hz{};  // Hz, from 20
  Polarity polarity = Polarity::kAuto;
};

template <class Visitor>
void fields(Visitor& visit, PulseConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("polarity", it.polarity);
}

inline Status check(const PulseConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (!(it.polarity <= last_of(it.polarity))) return Status::kBadParameter;
  return Status::kOk;
}

struct Pulse {
  Instant time{};  // Of the systolic peak
  Instant foot{};
  // s. Since the last pulse; NaN across a gap, a flat stretch or more than 3 s
  float interval = math::kNan;
  float amplitude{};  // From trough to peak, in the samples' unit; above 0 for either polarity
  float quality{};
  float height{};   // The smoothed input at the peak, negated if inverted
  bool inverted{};  // Systole points down in the input
};

template <class Visitor>
void fields(Visitor& visit, Pulse& it) {
  visit("time", it.time);
  visit("foot", it.foot);
  visit("interval", it.interval);
  visit("amplitude", it.amplitude);
  visit("quality", it.quality);
  visit("height", it.height);
  visit("inverted", it.inverted);
}

inline constexpr std::size_t kMostPpgChannels = 4;

inline constexpr std::size_t kMostMotionChannels = 3;

struct HeartRateConfig {
  float rate_hz{};               // Hz, from 20
  std::size_t ppg_channels = 1;  // from 1 to 4
  // up to 3. None, 2 or 3 axes of an accelerometer in g, or 1 reference in any unit
  std::size_t motion_channels = 0;
};

template <class Visitor>
void fields(Visitor& visit, HeartRateConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("ppg_channels", it.ppg_channels);
  visit("motion_channels", it.motion_channels);
}

inline Status check(const HeartRateConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (it.ppg_channels > kMostPpgChannels) return Status::kOverCapacity;
  if (!(it.ppg_channels >= 1)) return Status::kBadParameter;
  if (it.motion_channels > kMostMotionChannels) return Status::kOverCapacity;
  return Status::kOk;
}

struct HeartRate {
  Instant start{};
  Instant end{};
  float bpm{};
  float quality{};
};

template <class Visitor>
void fields(Visitor& visit, HeartRate& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("bpm", it.bpm);
  visit("quality", it.quality);
}

struct OximeterConfig {
  float rate_hz{};  // Hz, from 20
  // Percent as a polynomial in the ratio, the constant first. It must fall from R = 0.5 to 1. Each sensor needs its own
  std::array<float, 4> curve = kTextbookCurve;
};

template <class Visitor>
void fields(Visitor& visit, OximeterConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("curve", it.curve);
}

inline Status check(const OximeterConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  return Status::kOk;
}

struct Saturation {
  Instant start{};
  Instant end{};
  float percent = math::kNan;  // From 0 to 100
  float ratio = math::kNan;    // R: (AC / DC of red) / (AC / DC of infrared)
  float quality{};
  bool swapped{};  // Red and infrared may be the wrong way round
};

template <class Visitor>
void fields(Visitor& visit, Saturation& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("percent", it.percent);
  visit("ratio", it.ratio);
  visit("quality", it.quality);
  visit("swapped", it.swapped);
}

struct DesaturationConfig {
  float drop = 3.0F;  // percentage points, from 2 to 20
};

template <class Visitor>
void fields(Visitor& visit, DesaturationConfig& it) {
  visit("drop", it.drop);
}

inline Status check(const DesaturationConfig& it) {
  if (!(it.drop >= 2.0F && it.drop <= 20.0F)) return Status::kBadParameter;
  return Status::kOk;
}

struct Spo2Reading {
  Instant time{};
  float percent{};  // Missing unless it is above 0 and at most 100
};

template <class Visitor>
void fields(Visitor& visit, Spo2Reading& it) {
  visit("time", it.time);
  visit("percent", it.percent);
}

struct Desaturation {
  Instant start{};
  Instant end{};
  float baseline{};  // percent
  float nadir{};     // percent
};

template <class Visitor>
void fields(Visitor& visit, Desaturation& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("baseline", it.baseline);
  visit("nadir", it.nadir);
}

struct DesaturationTotals {
  std::int64_t measured_ms{};
  std::int64_t below_90_ms{};
  std::int32_t events{};
  float index = math::kNan;  // Events an hour of measured time; NaN if there is none
};

template <class Visitor>
void fields(Visitor& visit, DesaturationTotals& it) {
  visit("measured_ms", it.measured_ms);
  visit("below_90_ms", it.below_90_ms);
  visit("events", it.events);
  visit("index", it.index);
}

struct BreathingPause {
  Instant start{};
  Instant end{};
};

template <class Visitor>
void fields(Visitor& visit, BreathingPause& it) {
  visit("start", it.start);
  visit("end", it.end);
}

struct BreathingConfig {
  float rate_hz{};  // Hz, from 20
  Polarity polarity = Polarity::kAuto;
};

template <class Visitor>
void fields(Visitor& visit, BreathingConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("polarity", it.polarity);
}

inline Status check(const BreathingConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (!(it.polarity <= last_of(it.polarity))) return Status::kBadParameter;
  return Status::kOk;
}

struct BreathingRate {
  Instant start{};
  Instant end{};
  float per_min = math::kNan;  // From 4 to half the pulse rate, and below 60
  float quality{};
};

template <class Visitor>
void fields(Visitor& visit, BreathingRate& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("per_min", it.per_min);
  visit("quality", it.quality);
}

struct SecondDerivativeConfig {
  float rate_hz{};  // Hz, from 20. Below 50 Hz the waves are blunted, and never trusted
};

template <class Visitor>
void fields(Visitor& visit, SecondDerivativeConfig& it) {
  visit("rate_hz", it.rate_hz);
}

inline Status check(const SecondDerivativeConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  return Status::kOk;
}

// Heights are in pulse amplitudes per second squared. A wave that does not show is NaN.
struct SecondDerivative {
  Instant start{};
  Instant end{};
  float a = math::kNan;
  float b = math::kNan;
  float c = math::kNan;
  float d = math::kNan;
  float e = math::kNan;
  float b_a = math::kNan;          // b / a
  float aging_index = math::kNan;  // (b - c - d - e) / a
  float quality{};
};

template <class Visitor>
void fields(Visitor& visit, SecondDerivative& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("a", it.a);
  visit("b", it.b);
  visit("c", it.c);
  visit("d", it.d);
  visit("e", it.e);
  visit("b_a", it.b_a);
  visit("aging_index", it.aging_index);
  visit("quality", it.quality);
}

struct AmbientConfig {};

template <class Visitor>
void fields(Visitor&, AmbientConfig&) {}

struct MotionConfig {
  float rate_hz{};  // Hz, from 20
  // from 1 to 3. 1 is a second photodiode, with its DC level; 2 or 3 are an accelerometer's axes in g
  std::size_t channels = 3;
  // above 0. The level from which the sensor moves. Without one, 0.001 for a photodiode and 0.03 for an accelerometer
  float threshold = math::kNan;
};

template <class Visitor>
void fields(Visitor& visit, MotionConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("channels", it.channels);
  visit("threshold", it.threshold);
}

inline Status check(const MotionConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (it.channels > kMostMotionChannels) return Status::kOverCapacity;
  if (!(it.channels >= 1)) return Status::kBadParameter;
  if (!math::is_nan(it.threshold) && !(it.threshold > 0.0F && it.threshold < math::kInfinity))
    return Status::kBadParameter;
  return Status::kOk;
}

struct Motion {
  Instant start{};
  Instant end{};
  // RMS from 0.3 to 8 Hz, in g or as a share of the steady light; NaN if a sample is missing
  float level = math::kNan;
  bool moving{};  // The level is above the threshold
};

template <class Visitor>
void fields(Visitor& visit, Motion& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("level", it.level);
  visit("moving", it.moving);
}

}  // namespace wbs::ppg
