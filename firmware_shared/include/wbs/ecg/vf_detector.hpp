// Ventricular fibrillation and flutter in one lead, from the waveform alone, in any unit and either polarity.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"
#include "wbs/dsp/filter.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg {

// A window fibrillates if it swings at 2.5 to 9 Hz, never rests on a baseline (`fill`), and mostly cancels against
// itself half a period later (the leakage of Kuo and Dillman). A tremor or a rubbed electrode can do the same.
//
// Gives a window about every 0.25 s, as soon as it ends. The state takes about 3 KiB at any rate.
class VfDetector : public Stage<BeatConfig, VfWindow> {
 public:
  Status configure(const BeatConfig& config);
  void push(const float* samples, std::size_t count, Sink<VfWindow> sink);

  struct Wave {
    float height = math::kNan;     // the band's largest magnitude
    float steepness = math::kNan;  // its largest step over that; a P wave is rounder than a QRS complex
  };

  // Within 0.1 s of an input sample of the last 2.5 s. The height is 0 for one long past.
  [[nodiscard]] Wave wave_at(std::int64_t sample) const;

 private:
  static constexpr std::size_t kParts = 12;
  static constexpr std::size_t kWorkingRateHz = 110;  // at least; mains hum must not fold into the band

  struct Part {
    float magnitudes = 0.0F;
    float slopes = 0.0F;
    float squared_slopes = 0.0F;
    float steps = 0.0F;
    float height = 0.0F;
    bool lost = false;
  };

  void step(float value);
  VfWindow end_part();
  [[nodiscard]] float leakage(float hz) const;

  dsp::Decimator decimator_;
  dsp::Filter<3> filter_;
  dsp::RingBuffer<float, kParts * (2 * kWorkingRateHz / 4)> band_;
  dsp::RingBuffer<Part, kParts> parts_;
  Part part_;
  std::int64_t position_ = 0;  // this and the counts below are in working samples
  std::int32_t part_length_ = 0;
  std::int32_t filled_ = 0;
  std::int32_t missing_ = 0;
  std::int32_t repeats_ = 0;
  float rate_hz_ = 0.0F;  // the working rate
  float last_input_ = math::kNan;
  float last_output_ = 0.0F;
};

}  // namespace wbs::ecg
