// One LED and the photodiodes that see it, kept within the converter's range and freed of ambient light.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/device/board.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::device {

struct LightConfig {
  Output led = Output::kInfraredLed;
  std::size_t photodiodes = 1;  // from kPhotodiode0 on; at most 3
  float brightest = 0.0F;       // counts from the LED, above which it is dimmed; below half of this it is turned up
  float offset_step = 0.0F;     // counts for a step of offset current, roughly; 0 without one, or else 256 or more
};

// The LED is lit only for its own conversions, between two dark ones (Asada et al. 2003). An offset current holds each
// lit conversion in the middle half of the range (Park et al. 2019).
//
// A change of current or brightness leaves no step in the output. The light is measured again at once, and whatever
// differs is the change's doing, so neither part needs to be accurate. A sample costs 3 conversions for each
// photodiode, or 6 with a change.
class LightSensor {
 public:
  static constexpr std::size_t kMaxPhotodiodes = 3;
  static constexpr float kReferenceDrive = 16.0F;

  Status configure(const LightConfig& config);

  // Writes each photodiode's counts as they would be at kReferenceDrive, in the dark and without an offset. NaN if a
  // conversion failed or was saturated, as in the first few samples. It leaves the LED and the offsets off.
  void measure(Board& board, float* light);

  // Whether the last sample had enough light for skin to be there.
  [[nodiscard]] bool on_skin() const { return on_skin_; }

 private:
  struct Exposure {
    std::array<std::int32_t, kMaxPhotodiodes> lit{};  // kNoSample if the dark ones were of no use
    std::array<float, kMaxPhotodiodes> above_dark{};
  };

  Exposure expose(Board& board) const;
  void switch_on(Board& board, bool on) const;
  bool center(const Exposure& exposure);
  bool dim(const Exposure& exposure);

  LightConfig config_;
  std::array<std::int32_t, kMaxPhotodiodes> offsets_{};
  std::array<float, kMaxPhotodiodes> taken_{};  // the counts that each offset is found to take
  std::int32_t drive_ = 0;
  bool on_skin_ = false;
};

}  // namespace wbs::device
