// Steps one, two, four and five of Anliker et al. 2004: the zone, the mean of the last five and sensor errors, the
// fused pulse, and patterns. Step three, what to measure next, is in escalation.hpp.
//
// Call observe() whenever activity or posture is known, and assess() when measurements end. Both take constant time.
#pragma once

#include "wbs/care/results.hpp"
#include "wbs/care/zones.hpp"
#include "wbs/dsp/ring_buffer.hpp"

namespace wbs::care {

class Assessor {
 public:
  // kBadParameter for limits that fail check_limits(), or a setting outside its range.
  Status configure(const AssessorConfig& config);

  // For a command from the center. Results are kept, and refused limits leave the old ones in force.
  Status set_limits(const Limits& limits);
  void choose_limits(LimitChoice choice) { choice_ = choice; }

  void observe(Milliseconds now, bool exercising, bool lying);
  [[nodiscard]] bool aerobic(Milliseconds now) const;

  const Assessment& assess(Milliseconds now, const Results& results);

 private:
  struct Pulse {
    Measured measured;
    Milliseconds time = kDistantPast;
  };

  void record(Milliseconds now, Parameter parameter, Measured measured);
  Measured fuse_pulse(Milliseconds now, const Results& results);
  void count_errors(const Results& results);
  [[nodiscard]] Bits patterns() const;

  AssessorConfig config_;
  Assessment latest_;
  std::array<dsp::RingBuffer<float, 5>, kParameterCount> history_;
  std::array<Milliseconds, kParameterCount> measured_at_{};
  std::array<Pulse, kSensorCount> pulses_;
  std::array<std::uint8_t, kSensorCount> errors_in_a_row_{};
  Milliseconds exercised_at_ = kDistantPast;
  LimitChoice choice_ = LimitChoice::kActivity;
  bool lying_ = false;
  bool spo2_lying_ = false;
  bool spo2_aerobic_ = false;
};

}  // namespace wbs::care
