// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::hrv {

struct FibrillationConfig {
  float rate_hz{};  // Hz, from 1 to 4000. Of the beats' times
};

template <class Visitor>
void fields(Visitor& visit, FibrillationConfig& it) {
  visit("rate_hz", it.rate_hz);
}

inline Status check(const FibrillationConfig& it) {
  if (!(it.rate_hz >= 1.0F && it.rate_hz <= 4000.0F)) return Status::kBadRate;
  return Status::kOk;
}

struct FibrillationEpisode {
  Instant start{};  // Its first beat
  Instant end{};    // Its last
};

template <class Visitor>
void fields(Visitor& visit, FibrillationEpisode& it) {
  visit("start", it.start);
  visit("end", it.end);
}

struct EctopyConfig {
  float rate_hz{};     // Hz, from 1 to 4000. Of the beats' times
  float pause = 2.0F;  // seconds, from 1 to 60. The shortest interval that is a pause
};

template <class Visitor>
void fields(Visitor& visit, EctopyConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("pause", it.pause);
}

inline Status check(const EctopyConfig& it) {
  if (!(it.rate_hz >= 1.0F && it.rate_hz <= 4000.0F)) return Status::kBadRate;
  if (!(it.pause >= 1.0F && it.pause <= 60.0F)) return Status::kBadParameter;
  return Status::kOk;
}

enum class EctopyKind : std::uint8_t {
  kCouplet,              // Two ventricular beats in a row
  kVentricularRun,       // Three or more
  kSupraventricularRun,  // Three supraventricular beats or more in a row
  kBigeminy,             // Three ventricular beats or more, with one other beat between each two
  kTrigeminy,            // The same with two between
  kPause,                // Between two trusted beats
};
constexpr EctopyKind last_of(EctopyKind) { return EctopyKind::kPause; }

struct EctopicEpisode {
  EctopyKind kind{};
  Instant start{};       // Its first beat
  Instant end{};         // Its last
  std::int32_t beats{};  // Ectopic ones
  float bpm{};           // The mean rate of all its beats
};

template <class Visitor>
void fields(Visitor& visit, EctopicEpisode& it) {
  visit("kind", it.kind);
  visit("start", it.start);
  visit("end", it.end);
  visit("beats", it.beats);
  visit("bpm", it.bpm);
}

struct VariabilityConfig {
  float rate_hz{};        // Hz, from 1 to 4000. Of the beats' times
  float window = 300.0F;  // seconds, from 10 to 86400
};

template <class Visitor>
void fields(Visitor& visit, VariabilityConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("window", it.window);
}

inline Status check(const VariabilityConfig& it) {
  if (!(it.rate_hz >= 1.0F && it.rate_hz <= 4000.0F)) return Status::kBadRate;
  if (!(it.window >= 10.0F && it.window <= 86400.0F)) return Status::kBadParameter;
  return Status::kOk;
}

// All measures are NaN unless the quality is trusted. RMSSD, pNN50, SD1 and SD2 use only intervals that share a beat.
struct Variability {
  Instant start{};
  Instant end{};
  std::int32_t intervals{};    // Normal ones; a reading needs ten
  float mean_nn = math::kNan;  // s
  float sdnn = math::kNan;     // s
  float rmssd = math::kNan;    // s
  float pnn50 = math::kNan;    // A fraction
  float sd1 = math::kNan;      // s
  float sd2 = math::kNan;      // s
  float lf = math::kNan;       // s^2. Power from 0.04 to 0.15 Hz. The powers need two minutes
  float hf = math::kNan;       // s^2. Power from there to 0.4 Hz
  float lf_hf = math::kNan;
  float quality{};  // The share of the window that normal intervals cover; 0 if a tenth is fibrillation
};

template <class Visitor>
void fields(Visitor& visit, Variability& it) {
  visit("start", it.start);
  visit("end", it.end);
  visit("intervals", it.intervals);
  visit("mean_nn", it.mean_nn);
  visit("sdnn", it.sdnn);
  visit("rmssd", it.rmssd);
  visit("pnn50", it.pnn50);
  visit("sd1", it.sd1);
  visit("sd2", it.sd2);
  visit("lf", it.lf);
  visit("hf", it.hf);
  visit("lf_hf", it.lf_hf);
  visit("quality", it.quality);
}

}  // namespace wbs::hrv
