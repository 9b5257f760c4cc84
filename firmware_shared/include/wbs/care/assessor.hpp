// Steps one, two, four and five of Anliker et al. 2004: the zone, the mean of the last five and sensor errors, the
// fused pulse, and patterns. Step three, what to measure next, is in escalation.hpp.
//
// Call observe() whenever activity or posture is known, and assess() when measurements end. Both take constant time.
#pragma once

#include "wbs/care/results.hpp"
#include "wbs/care/zones.hpp"
#include "wbs/dsp/ring_buffer.hpp"

namespace wbs::care {

// The paper names none; these are ours, and are hints for a clinician, not diagnoses.
enum class Pattern : std::uint8_t {
  kFastPulseLowPressure,   // pulse from H1, systolic from L1
  kSlowPulseLowPressure,   // pulse from L2, systolic from L1
  kSlowPulseHighPressure,  // pulse from L2, systolic from H2
  kFastPulseWideQrs,       // pulse from H1, QRS from H1
  kFastPulseLowSpo2,       // pulse from H1, SpO2 from L2
  kLowSpo2OnExertion,      // SpO2 from L2, measured under the aerobic limits
  kLowSpo2Lying,           // SpO2 from L2, measured lying down
};

enum class LimitChoice : std::uint8_t { kByActivity, kResting, kAerobic };

struct AssessorConfig {
  Limits limits;
  // The weight of each Sensor's pulse, above 0 and up to 1. The paper gives none.
  std::array<float, kSensorCount> reliability{0.6F, 1.0F, 0.3F};
  std::uint32_t fusion_seconds = 120;    // a pulse's weight falls to nothing over this time
  std::uint32_t current_seconds = 1200;  // a result is combined with later ones for this long
  std::uint32_t recovery_seconds = 180;  // the aerobic limits outlast the activity, as the pulse does; may be 0
  std::uint8_t errors_to_fail = 3;       // measurements in a row without any value
};

// The latest trusted result of a parameter, judged by the limits that held at its time.
struct Finding {
  float value = math::kNan;
  float mean = math::kNan;  // of the last five results under this limit set, or as many as there are
  Zone zone = Zone::kNone;  // kNone too once the result is no longer current
  Zone mean_zone = Zone::kNone;
  bool mean_of_five = false;
  bool beyond_table = false;
};

struct Assessment {
  std::array<Finding, kParameterCount> findings;
  Bits taken = 0;     // of Sensor, as given
  Bits fresh = 0;     // of Parameter: a trusted result came with this call
  Bits errors = 0;    // of Parameter: it was measured with this call, but cannot be trusted
  Bits failing = 0;   // of Sensor: errors_to_fail reached
  Bits patterns = 0;  // of Pattern
  bool aerobic = false;
  bool pulses_disagree = false;  // a sensor's pulse was over a fifth from the weightiest, and was left out
};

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
  LimitChoice choice_ = LimitChoice::kByActivity;
  bool lying_ = false;
  bool spo2_lying_ = false;
  bool spo2_aerobic_ = false;
};

}  // namespace wbs::care
