#include "wbs/dsp/filter.hpp"

namespace wbs::dsp {
namespace {

// The analog frequency that the bilinear transform maps to this many cycles per sample.
float prewarp(float cycles) { return math::sin_turns(0.5F * cycles) / math::cos_turns(0.5F * cycles); }

}  // namespace

Section::Section(float corner, float damping, float high, float band, float low) : low_(low) {
  const float g = prewarp(corner);
  const float scale = 1.0F / (1.0F + g * (g + damping));
  band_from_band_ = -2.0F * g * (g + damping) * scale;
  cross_ = 2.0F * g * scale;
  low_from_error_ = g * cross_;
  out_from_error_ = scale * (high + g * (band + g * low));
  out_from_band_ = scale * (band + g * low - high * (g + damping));
}

Section butterworth_section(Pass pass, float corner, int order, int index) {
  const float high = pass == Pass::kHigh ? 1.0F : 0.0F;
  const float low = 1.0F - high;
  // The real pole of an odd order: a double pole, of which a zero cancels one.
  if (2 * index + 1 == order) return {corner, 2.0F, high, 1.0F, low};
  const float damping = 2.0F * math::sin_turns(static_cast<float>(2 * index + 1) / static_cast<float>(4 * order));
  return {corner, damping, high, 0.0F, low};
}

Section notch_section(float center, float q) {
  const float g = prewarp(center);
  return {center, prewarp(center / q) * (g + 1.0F / g), 1.0F, 0.0F, 1.0F};
}

}  // namespace wbs::dsp
