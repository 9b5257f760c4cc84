#include "filter_bank.hpp"

#include <cmath>

namespace wbs::host {
namespace {

constexpr std::size_t kNarrowestVector = 4;

// These three are Filter::step for one frame, with selections in place of its branches.
void take_offsets(float* __restrict values, float* __restrict offsets, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; ++i) {
    const float offset = std::isnan(offsets[i]) ? values[i] : offsets[i];
    const bool present = math::is_sample(values[i]);
    offsets[i] = present ? offset : math::kNan;
    values[i] = present ? values[i] - offset : math::kNan;
  }
}

void step_section(const dsp::Section& section, float* __restrict values, const float* __restrict offsets,
                  float* __restrict band_states, float* __restrict low_states, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; ++i) {
    float band = band_states[i];
    float low = low_states[i];
    values[i] = section.step(values[i], band, low);
    band_states[i] = std::isnan(offsets[i]) ? 0.0F : band;
    low_states[i] = std::isnan(offsets[i]) ? 0.0F : low;
  }
}

void return_offsets(float* __restrict values, const float* __restrict offsets, std::size_t lanes) {
  for (std::size_t i = 0; i < lanes; ++i) values[i] += offsets[i];
}

}  // namespace

FilterBank::FilterBank(const Design& design, std::size_t channels)
    : design_(design),
      channels_(channels),
      lanes_(channels - channels % kNarrowestVector),
      offsets_(lanes_, math::kNan),
      band_states_(design.size() * lanes_),
      low_states_(design.size() * lanes_),
      others_(channels - lanes_, design) {}

void FilterBank::filter(float* frames, std::size_t count) {
  if (lanes_ > 0) filter_lanes(frames, count);
  for (std::size_t channel = lanes_; channel < channels_; ++channel) {
    Design& filter = others_[channel - lanes_];
    for (std::size_t i = channel; i < count * channels_; i += channels_) frames[i] = filter.step(frames[i]);
  }
}

void FilterBank::filter_lanes(float* frames, std::size_t count) {
  // A copy, which the compiler knows that no store changes.
  const Design design = design_;
  const std::size_t lanes = lanes_ / kNarrowestVector * kNarrowestVector;  // the same, but shows that none is left over
  for (std::size_t i = 0; i < count; ++i) {
    float* frame = frames + i * channels_;
    take_offsets(frame, offsets_.data(), lanes);
    for (std::size_t k = 0; k < design.size(); ++k) {
      step_section(design.section(k), frame, offsets_.data(), &band_states_[k * lanes], &low_states_[k * lanes], lanes);
    }
    if (design.passes_offset()) return_offsets(frame, offsets_.data(), lanes);
  }
}

}  // namespace wbs::host
