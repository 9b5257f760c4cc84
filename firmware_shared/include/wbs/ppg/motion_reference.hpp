// A signal that sees a sensor's motion but not the pulse.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/dsp/filter.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ppg/generated/ppg.hpp"

namespace wbs::ppg {

// Keeps the reference's band from 0.3 to 8 Hz. Its level is the root mean square of that band: in g for an
// accelerometer, and as a share of the steady light for a photodiode.
class MotionReference {
 public:
  MotionReference();  // out of line, so that an image has its code once

  Status configure(const MotionConfig& config);

  // Takes one sample of each channel, and returns the sum of the squares of band(): NaN if one is missing.
  float step(const float* frame);

  [[nodiscard]] float band(std::size_t channel) const { return band_[channel]; }
  [[nodiscard]] std::size_t channels() const { return channels_; }
  [[nodiscard]] float threshold() const { return threshold_; }

  // The level for a mean of step()'s results. It is 1 for a photodiode that has no DC level.
  [[nodiscard]] float level(float mean_square) const;

 private:
  std::array<dsp::Filter<2>, kMostMotionChannels> filters_{};
  std::array<float, kMostMotionChannels> band_{};
  dsp::Filter<1> steady_filter_;
  float steady_ = 0.0F;
  float threshold_ = 0.0F;
  std::size_t channels_ = 0;
};

}  // namespace wbs::ppg
