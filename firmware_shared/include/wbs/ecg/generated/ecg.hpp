// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::ecg {

inline constexpr float kLowestRateHz = 50.0F;

struct BeatConfig {
  float rate_hz{};  // Hz, from 50
};

template <class Visitor>
void fields(Visitor& visit, BeatConfig& it) {
  visit("rate_hz", it.rate_hz);
}

inline Status check(const BeatConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  return Status::kOk;
}

// A beat's class, after AAMI EC57.
enum class BeatLabel : std::uint8_t {
  kNone,              // Not classified
  kNormal,            // N, which includes bundle branch block and the beats of atrial fibrillation
  kSupraventricular,  // S
  kVentricular,       // V
  kPaced,             // P
  kUnknown,           // Q: a fusion beat, or one too noisy to tell
};
constexpr BeatLabel last_of(BeatLabel) { return BeatLabel::kUnknown; }

// A heartbeat.
struct Beat {
  Instant time{};    // Of the complex's main peak
  float interval{};  // s. Since the last beat; NaN for the first and across a gap
  float quality{};
  bool unusual{};  // In shape, as a ventricular beat is
  BeatLabel label{};
  // From -1 to 1: the evidence for a P wave like that of the beats before. It is 0 unless the beat is classified
  float p_wave{};
};

template <class Visitor>
void fields(Visitor& visit, Beat& it) {
  visit("time", it.time);
  visit("interval", it.interval);
  visit("quality", it.quality);
  visit("unusual", it.unusual);
  visit("label", it.label);
  visit("p_wave", it.p_wave);
}

inline constexpr std::size_t kMostLeads = 12;

struct ClassifierConfig {
  float rate_hz{};               // Hz, from 50
  std::size_t leads = 1;         // from 1 to 12
  bool keeps_artifacts = false;  // Reports as Q what it takes for no beat, for fitting
};

template <class Visitor>
void fields(Visitor& visit, ClassifierConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("leads", it.leads);
  visit("keeps_artifacts", it.keeps_artifacts);
}

inline Status check(const ClassifierConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  if (it.leads > kMostLeads) return Status::kOverCapacity;
  if (!(it.leads >= 1)) return Status::kBadParameter;
  return Status::kOk;
}

// A heartbeat with its label. It is unusual unless that is N or S.
struct ClassifiedBeat {
  Beat beat{};
  std::size_t lead{};  // The one that showed it best
};

template <class Visitor>
void fields(Visitor& visit, ClassifiedBeat& it) {
  visit("beat", it.beat);
  visit("lead", it.lead);
}

// What the network is told of a beat in one lead. beat_features.hpp names the numbers.
struct LeadFeatures {
  bool usable{};
  std::array<float, 72> values{};
};

template <class Visitor>
void fields(Visitor& visit, LeadFeatures& it) {
  visit("usable", it.usable);
  visit("values", it.values);
}

struct WavesConfig {
  float rate_hz{};         // Hz, from 50
  bool amon_rule = false;  // See wave_marks.hpp
};

template <class Visitor>
void fields(Visitor& visit, WavesConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("amon_rule", it.amon_rule);
}

inline Status check(const WavesConfig& it) {
  if (!(it.rate_hz >= kLowestRateHz && it.rate_hz <= static_cast<float>(kMaxRateHz))) return Status::kBadRate;
  return Status::kOk;
}

// A beat with its wave boundaries. A mark counts from the beat's time, and is NaN where it cannot be set.
struct Waves {
  Beat beat{};
  float qrs_onset{};   // s
  float qrs_offset{};  // s
  float t_end{};       // s
  float qtc{};         // s. By Fridericia's formula
  float quality{};     // The beat's, or less if noise blurs the marks
  float p_onset{};     // s. NaN unless a P wave leads this beat as it led the last few
  float pr{};          // s. From the P onset to the QRS onset
};

template <class Visitor>
void fields(Visitor& visit, Waves& it) {
  visit("beat", it.beat);
  visit("qrs_onset", it.qrs_onset);
  visit("qrs_offset", it.qrs_offset);
  visit("t_end", it.t_end);
  visit("qtc", it.qtc);
  visit("quality", it.quality);
  visit("p_onset", it.p_onset);
  visit("pr", it.pr);
}

struct IntervalsConfig {};

template <class Visitor>
void fields(Visitor&, IntervalsConfig&) {}

// Means in seconds, or NaN for no reading, and the number of valid `beats` behind them.
struct Intervals {
  std::int32_t beats{};
  float rr{};   // s
  float qrs{};  // s
  float qt{};   // s
  float qtc{};  // s. From the mean QT and the mean RR of the same beats
};

template <class Visitor>
void fields(Visitor& visit, Intervals& it) {
  visit("beats", it.beats);
  visit("rr", it.rr);
  visit("qrs", it.qrs);
  visit("qt", it.qt);
  visit("qtc", it.qtc);
}

// The last 3 s of the band from 1 to 20 Hz. The measures are NaN until 3 s have passed since the signal was lost.
struct VfWindow {
  Instant end{};
  bool lost{};  // 0.1 s were missing just now, or one value has lasted 2.5 s
  bool fibrillating{};
  float height = math::kNan;  // The largest magnitude, in the input's unit
  float hz = math::kNan;      // Of a sine with the same ratio of mean slope to mean magnitude
  float fill = math::kNan;    // Mean slope over its RMS: 0.9 for a sine, about 0.5 with QRS complexes
  // Mean step of the unfiltered input at 110 to 220 Hz, which mains hum raises
  float roughness = math::kNan;
};

template <class Visitor>
void fields(Visitor& visit, VfWindow& it) {
  visit("end", it.end);
  visit("lost", it.lost);
  visit("fibrillating", it.fibrillating);
  visit("height", it.height);
  visit("hz", it.hz);
  visit("fill", it.fill);
  visit("roughness", it.roughness);
}

}  // namespace wbs::ecg
