// Generated from schema/ by `python -m tools.generate`. Change the schema, and not this file.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::dsp {

inline constexpr std::size_t kMostFilterOrder = 6;

// Give at least one of low, high and notch. Each lies strictly between 0 and half the rate.
struct FilterConfig {
  float rate_hz{};           // Hz, above 0
  float low = math::kNan;    // Hz. The corner of a Butterworth high-pass filter
  float high = math::kNan;   // Hz. The corner of a Butterworth low-pass filter
  std::size_t order = 2;     // from 1 to 6. Of each of the two
  float notch = math::kNan;  // Hz
  float q = 30.0F;           // The notch is notch / q wide at -3 dB
};

template <class Visitor>
void fields(Visitor& visit, FilterConfig& it) {
  visit("rate_hz", it.rate_hz);
  visit("low", it.low);
  visit("high", it.high);
  visit("order", it.order);
  visit("notch", it.notch);
  visit("q", it.q);
}

inline Status check(const FilterConfig& it) {
  if (!(it.rate_hz > 0.0F && it.rate_hz < math::kInfinity)) return Status::kBadRate;
  if (!(it.order >= 1 && it.order <= kMostFilterOrder)) return Status::kBadParameter;
  return Status::kOk;
}

// There are taps * references weights, and at most WBS_NLMS_MAX_WEIGHTS.
struct NlmsConfig {
  std::size_t references = 1;     // from 1
  std::size_t taps{};             // from 1. For each reference
  float mu{};                     // from 0, below 2. The step size
  float regularization = 1e-12F;  // above 0. In squared units of the reference
};

template <class Visitor>
void fields(Visitor& visit, NlmsConfig& it) {
  visit("references", it.references);
  visit("taps", it.taps);
  visit("mu", it.mu);
  visit("regularization", it.regularization);
}

inline Status check(const NlmsConfig& it) {
  if (!(it.references >= 1)) return Status::kBadParameter;
  if (!(it.taps >= 1)) return Status::kBadParameter;
  if (!(it.mu >= 0.0F && it.mu < 2.0F)) return Status::kBadParameter;
  if (!(it.regularization > 0.0F)) return Status::kBadParameter;
  return Status::kOk;
}

}  // namespace wbs::dsp
