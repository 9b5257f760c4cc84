// How irregular the last intervals are, in ways that tell fibrillation from breathing and from ectopy.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace wbs::hrv {

// Intervals are kept as whole steps of their logarithm, which makes the comparisons cheap without a floating-point
// unit.
class Irregularity {
 public:
  static constexpr std::size_t kFewest = 7;  // intervals, for measure()

  // The first five are logarithms of relative differences.
  struct Measures {
    float nearest_run;    // from the last three intervals to the likest earlier three; small if a pattern comes back
    float median_change;  // from one interval to the next
    float upper_change;   // its upper quartile
    float spread;         // the median distance to the likest other interval; small if they fall into a few clusters
    float aperiodicity;   // what is left under the best period of one to four beats
    float log_interval;   // the mean of the last kFewest
    float scarcity;       // kFewest over the number kept
  };

  void clear() { count_ = 0; }
  void add(float seconds);  // at most 3
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] Measures measure() const;

 private:
  static constexpr std::size_t kKept = 32;
  using Steps = std::array<std::int16_t, kKept>;

  Steps recent_{};  // the newest first
  Steps sorted_{};
  std::size_t count_ = 0;
};

}  // namespace wbs::hrv
