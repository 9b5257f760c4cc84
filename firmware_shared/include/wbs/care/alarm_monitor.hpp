// Alarms from samples: the detectors, each run once, and AlarmLogic behind them.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "wbs/care/alarm_logic.hpp"
#include "wbs/care/alarm_periodicity.hpp"
#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/vf_detector.hpp"
#include "wbs/hrv/fibrillation.hpp"
#include "wbs/motion/activity.hpp"
#include "wbs/motion/falls.hpp"
#include "wbs/ppg/motion_detector.hpp"
#include "wbs/ppg/oximeter.hpp"
#include "wbs/ppg/pulse_detector.hpp"

namespace wbs::care {

// Override what the device needs. Times in the detectors' events count frames from configure().
class AlarmListener {
 public:
  virtual void on_alarm(const AlarmEvent& /*event*/) {}
  virtual void on_beat(std::size_t /*lead*/, const ecg::Beat& /*beat*/) {}
  virtual void on_pulse(const ppg::Pulse& /*pulse*/) {}
  virtual void on_saturation(const ppg::Saturation& /*saturation*/) {}
  virtual void on_motion(const ppg::Motion& /*motion*/) {}
  virtual void on_activity(const motion::Activity& /*activity*/) {}
  virtual void on_fall(const motion::Fall& /*fall*/) {}

 protected:
  ~AlarmListener() = default;
};

// The samples of one push, all at the monitor's rate. A null pointer means that the sensor is switched off, and its
// detectors start afresh when it comes back. NaN means that its signal is lost.
struct AlarmFrames {
  std::size_t count = 0;
  std::array<const float*, kMaxAlarmLeads> ecg{};
  const float* ppg = nullptr;  // may be the same as `infrared`
  const float* red = nullptr;  // these two go together
  const float* infrared = nullptr;
  const float* spo2 = nullptr;  // percent from another oximeter, in their place
  const float* acc = nullptr;   // count * axes values in g, a frame after the other
  std::size_t axes = 3;         // or 2, which detect no falls; any other number is taken as off
  // Without `acc`, a second photodiode tells when the optical sensor moves. It has its DC level, less ambient light.
  const float* reference = nullptr;
};

// Decides about four times a second, on a clock that counts frames; push on, with null pointers, while all is off.
// Any chunking gives the same events of each type.
class AlarmMonitor {
 public:
  // A sensor's switch.
  struct Power {
    std::int64_t origin = 0;  // the frame at which it last came on
    bool on = false;
  };

  // Whether one train of beats is irregular.
  struct Regularity {
    hrv::FibrillationDetector detector;
    std::int64_t last_trusted = kLongAgo;  // in frames
  };

  // The state for one ECG lead. The caller owns it and does not touch it.
  struct Lead {
    Power power;
    ecg::VfDetector waves;
    PeriodicityMeter periodicity;
    Regularity regularity;
    dsp::RingBuffer<ecg::Beat, 16> fresh;
    bool lost = false;
  };

  // The large parts, which the caller owns and which must outlive the monitor. A device brings only those it needs.
  struct Parts {
    ppg::Oximeter* oximeter = nullptr;  // without it, red and infrared light are ignored
    std::size_t lead_count = 0;         // at most kMaxAlarmLeads
    Lead* leads = nullptr;
    ecg::BeatDetector* detectors = nullptr;  // one for each lead; without them, call add_beat()
  };

  Status configure(const AlarmConfig& config, const Parts& parts);
  void push(const AlarmFrames& frames, AlarmListener& listener);

  // A beat from the caller's own detector, in frames already pushed, and timed from when its lead last came on.
  void add_beat(std::size_t lead, const ecg::Beat& beat) { leads_[lead].fresh.push(beat); }

  // Settles what is pending. Configure again before further samples.
  void flush(AlarmListener& listener);

  Status set_limits(const AlarmLimits& limits) { return logic_.set_limits(limits); }

  // A new curve, which must be one that ppg::Oximeter takes, starts the oximeter afresh and keeps the alarms.
  void set_spo2_curve(const std::array<float, 4>& curve) {
    if (curve != spo2_curve_) light_power_.on = false;
    spo2_curve_ = curve;
  }

  void presume_heart(std::size_t lead) { logic_.presume_heart(lead); }
  [[nodiscard]] bool active(AlarmKind kind) const { return logic_.active(kind); }
  [[nodiscard]] bool lost(std::size_t lead) const { return leads_[lead].lost; }
  // Known well before the alarm sounds.
  [[nodiscard]] bool irregular(std::size_t lead) const { return leads_[lead].regularity.detector.suspected(); }
  [[nodiscard]] Milliseconds now() const { return time_of(position_); }

 private:
  void switch_sensors(const AlarmFrames& frames, AlarmListener& listener);
  bool set_power(Power& power, bool on) const;
  void push_lead(Lead& lead, const float* samples, std::size_t count);
  void push_ppg(const float* samples, std::size_t count, AlarmListener& listener);
  void push_light(const float* red, const float* infrared, std::size_t count, AlarmListener& listener);
  void push_acc(const float* frames, std::size_t count, AlarmListener& listener);
  void push_reference(const float* samples, std::size_t count, AlarmListener& listener);
  void flush_lead(std::size_t index);
  void take_beats(std::size_t index, AlarmListener& listener);
  void take_pulse(ppg::Pulse pulse, AlarmListener& listener);
  void take_fall(motion::Fall fall, AlarmListener& listener);
  void gather(AlarmListener& listener);
  void vote_on_rhythm();
  [[nodiscard]] Milliseconds time_of(std::int64_t frame) const;

  AlarmLogic logic_;
  Lead* leads_ = nullptr;
  std::size_t lead_count_ = 0;
  ecg::BeatDetector* detectors_ = nullptr;
  ppg::Oximeter* oximeter_ = nullptr;
  ppg::PulseDetector pulses_;
  Regularity pulse_regularity_;
  ppg::MotionDetector motion_;
  motion::ActivityMeter activity_;
  motion::FallDetector falls_;
  Power ppg_power_;
  Power light_power_;
  Power acc_power_;
  Power reference_power_;

  std::int64_t position_ = 0;
  std::int64_t ppg_changed_ = 0;       // the last frame with a new value
  std::int64_t reference_rested_ = 0;  // the last frame of a still second
  Milliseconds reference_moved_ = kLongAgo;
  std::int32_t frames_in_4096_s_ = 1;
  std::int32_t rattling_ = 0;  // seconds with a loose sensor, less those since without
  std::size_t step_ = 1;       // frames between decisions
  std::size_t filled_ = 0;
  std::size_t axes_ = 0;
  std::array<float, 4> spo2_curve_{};
  float rate_hz_ = 0.0F;
  float last_ppg_ = math::kNan;
  std::optional<float> spo2_;  // these two wait for the next decision
  std::optional<float> motion_level_;
  ppg::Polarity polarity_{};
  bool rhythm_from_pulse_ = false;
  bool moving_ = false;
  bool irregular_ = false;
};

}  // namespace wbs::care
