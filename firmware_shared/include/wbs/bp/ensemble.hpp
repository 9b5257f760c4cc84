// The average beat of one signal over a sliding window, kept as one partial sum for each step of the window.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "wbs/dsp/lanes.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/dsp/statistics.hpp"

namespace wbs::bp {

inline constexpr std::size_t kStepsPerWindow = 5;

// Each beat is scaled to unit length before it is added. So no artifact outweighs a beat, and the length of the sum
// tells how well the beats agree.
template <std::size_t Points>
class Ensemble {
 public:
  using Shape = std::array<float, Points>;

  void clear() {
    for (Step& step : steps_) step.clear();
    newest_ = 0;
  }

  // A flat beat is ignored. `interval` is its length in seconds.
  void add(const Shape& beat, float interval) {
    const float length = math::sqrt(dot(beat, beat));
    if (!(length > kShortest)) return;
    Step& step = steps_[newest_];
    const float scale = 1.0F / length;
    for (std::size_t i = 0; i < Points; ++i) step.sum[i] += scale * beat[i];
    step.beats += 1.0F;
    step.lengths += length;
    step.seconds += interval;
  }

  // Forgets the oldest step and begins a new one.
  void advance() {
    newest_ = (newest_ + 1) % kStepsPerWindow;
    steps_[newest_].clear();
  }

  // Writes the average, in the signal's unit, and the mean interval. Returns the power of what the beats share over
  // that of the noise left in their average. With fewer than four beats that is 0, and the outputs mean nothing.
  float average(Shape& shape, float& interval) const {
    shape.fill(0.0F);
    float beats = 0.0F;
    float seconds = 0.0F;
    for (const Step& step : steps_) {
      for (std::size_t i = 0; i < Points; ++i) shape[i] += step.sum[i];
      beats += step.beats;
      seconds += step.seconds;
    }
    if (beats < kFewestBeats) return 0.0F;
    interval = seconds / beats;
    // The mean correlation of all pairs. It is taken before steps are left out, which would flatter noise.
    const float agreement = std::clamp((dot(shape, shape) - beats) / (beats * (beats - 1.0F)), 0.0F, kMostAgreement);
    leave_out_misfits(shape);
    return beats * agreement / (1.0F - agreement);
  }

 private:
  static constexpr float kFewestBeats = 4.0F;
  static constexpr float kShortest = 1e-18F;       // a beat of less length is flat
  static constexpr float kMostAgreement = 0.999F;  // keeps the power ratio finite
  // A step is left out if its misfit, one less its correlation, exceeds a multiple of the median's plus a floor.
  static constexpr float kMisfitRatio = 3.0F;
  static constexpr float kMisfitFloor = 0.02F;

  struct Step {
    Shape sum{};
    float beats = 0.0F;
    float lengths = 0.0F;
    float seconds = 0.0F;

    void clear() {
      sum.fill(0.0F);
      beats = lengths = seconds = 0.0F;
    }
  };

  static float dot(const Shape& a, const Shape& b) { return dsp::dot(a.data(), b.data(), Points); }

  // Turns the sum of all steps into the average of those that fit it about as well as the median step does.
  void leave_out_misfits(Shape& shape) const {
    const float length = math::sqrt(dot(shape, shape)) + kShortest;
    std::array<float, kStepsPerWindow> misfits{};
    std::array<float, kStepsPerWindow> sorted{};
    std::size_t count = 0;
    for (std::size_t s = 0; s < kStepsPerWindow; ++s) {
      if (steps_[s].beats == 0.0F) continue;
      sorted[count++] = misfits[s] = std::max(0.0F, 1.0F - dot(steps_[s].sum, shape) / (steps_[s].beats * length));
    }
    const float limit = kMisfitRatio * dsp::median(sorted.data(), count) + kMisfitFloor;
    shape.fill(0.0F);
    float beats = 0.0F;
    count = 0;
    for (std::size_t s = 0; s < kStepsPerWindow; ++s) {
      if (steps_[s].beats == 0.0F || misfits[s] > limit) continue;
      for (std::size_t i = 0; i < Points; ++i) shape[i] += steps_[s].sum[i];
      beats += steps_[s].beats;
      sorted[count++] = steps_[s].lengths / steps_[s].beats;
    }
    const float scale = dsp::median(sorted.data(), count) / beats;
    for (float& value : shape) value *= scale;
  }

  std::array<Step, kStepsPerWindow> steps_{};
  std::size_t newest_ = 0;
};

}  // namespace wbs::bp
