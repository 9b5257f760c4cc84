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
  // above 0, below 1. The distance, in relative change of interval at 80 bpm, from which a run speaks for fibrillation
  float threshold = 0.048F;
};

template <class Visitor>
void fields(Visitor& visit, FibrillationConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("threshold", it.threshold);
}

inline Status check(const FibrillationConfig& it) {
  if (!(it.rate_hz >= 1.0F && it.rate_hz <= 4000.0F)) return Status::kBadRate;
  if (!(it.threshold > 0.0F && it.threshold < 1.0F)) return Status::kBadParameter;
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
