// Lowers the rate by a whole factor, by taking the mean of each run of samples.
#pragma once

#include <algorithm>
#include <cstddef>

#include "wbs/dsp/instant.hpp"

namespace wbs::dsp {

// A sum too small for any sensor counts as zero. So a signal that dies away becomes a flat line before it reaches the
// denormals, whose products are a hundred times slower on some processors.
inline float mean_of(float sum, float scale) {
  constexpr float kNegligibleSum = 1e-25F;
  return (math::abs(sum) < kNegligibleSum ? 0.0F : sum) * scale;
}

// One addition a sample. A missing sample makes its run's mean fail math::is_sample.
class Decimator {
 public:
  // Takes the largest factor that leaves at least `lowest_output_hz`, so the output rate stays below twice that.
  void configure(float rate_hz, float lowest_output_hz) {
    *this = {};
    factor_ = static_cast<std::size_t>(std::max<std::int32_t>(1, math::floor_to_int(rate_hz / lowest_output_hz)));
    scale_ = 1.0F / static_cast<float>(factor_);
  }

  [[nodiscard]] std::size_t factor() const { return factor_; }

  // Writes the mean of each run that these samples complete, at most count / factor() + 1, and returns their number.
  std::size_t push(const float* samples, std::size_t count, float* means) {
    std::size_t written = 0;
    for (; count > 0 && filled_ > 0; --count) written += step(*samples++, means[written]) ? 1U : 0U;
    const std::size_t runs = count / factor_;
    average_runs(samples, runs, means + written);
    for (std::size_t i = runs * factor_; i < count; ++i, ++filled_) sum_ += samples[i];
    return written + runs;
  }

  // True when `sample` completes a run, whose mean is then in `mean`.
  bool step(float sample, float& mean) {
    sum_ += sample;
    if (++filled_ < factor_) return false;
    mean = mean_of(sum_, scale_);
    sum_ = 0.0F;
    filled_ = 0;
    return true;
  }

  // The input time that lies `offset` outputs after output number `output`. A mean belongs to the middle of its run.
  [[nodiscard]] Instant input_time(std::int64_t output, float offset = 0.0F) const {
    const auto factor = static_cast<float>(factor_);
    return instant_at(output * static_cast<std::int64_t>(factor_), offset * factor + 0.5F * (factor - 1.0F));
  }

 private:
  void average_runs(const float* samples, std::size_t runs, float* means) const;

  std::size_t factor_ = 1;
  std::size_t filled_ = 0;
  float scale_ = 1.0F;
  float sum_ = 0.0F;
};

}  // namespace wbs::dsp
