// Tells normal-to-normal intervals from those that touch an ectopic, missed or doubtful beat.
#pragma once

#include <cstddef>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"

namespace wbs::hrv {

struct Interval {
  Instant end;
  float seconds;  // NaN unless it is normal
};

// An interval is normal if it lies between two trusted beats, lasts 0.25 to 2.5 s, is close to the median of the
// eleven around it, and does not follow a premature one. "Close" is five median absolute deviations, held to 12 to
// 30 % of the median, so that deep breathing passes and a mildly early beat in a steady rhythm does not.
// Where the ectopic beats are known by their class, it is always 30 %. Each beat gives one Interval, five beats later.
class NormalIntervals {
 public:
  // `interval` is in seconds, and NaN where no beat is known to precede this one.
  void push(Instant time, float interval, float quality, bool is_classified, Sink<Interval> sink);
  void flush(Sink<Interval> sink);

 private:
  static constexpr std::size_t kSide = 5;

  void decide(Sink<Interval> sink);

  dsp::RingBuffer<Interval, 2 * kSide + 1> around_;
  std::size_t undecided_ = 0;
  bool is_classified_ = false;
  bool trusted_before_ = false;
  bool premature_before_ = false;
};

}  // namespace wbs::hrv
