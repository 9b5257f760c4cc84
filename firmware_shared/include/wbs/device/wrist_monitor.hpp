// The wrist unit's detectors: frames in; alarms, movement and a result for each measurement out.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "wbs/care/alarm_monitor.hpp"
#include "wbs/care/results.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/ecg/delineator.hpp"
#include "wbs/ecg/interval_summary.hpp"
#include "wbs/link/messages.hpp"

namespace wbs::device {

// It must not be moved after configure().
class WristMonitor final : private care::AlarmListener {
 public:
  struct Movement {
    float level = math::kNan;  // of the latest motion::Activity
    float cadence = math::kNan;
    bool exercising = false;
    bool moving = false;  // in the latest second
  };

  Status configure(const care::AlarmConfig& config);
  Status set_limits(const care::AlarmLimits& limits) { return monitor_.set_limits(limits); }
  void set_spo2_curve(const std::array<float, 4>& curve) { monitor_.set_spo2_curve(curve); }
  void presume_heart() { monitor_.presume_heart(0); }  // see care::AlarmLogic

  // At most a quarter of a second, of one ECG lead.
  void push(const care::AlarmFrames& frames, Sink<link::Alarm> sink);

  // Adds what these sensors have measured since they were last collected. The cuff is ignored.
  void collect(care::Bits sensors, care::Results& results);

  [[nodiscard]] const ecg::Intervals& intervals() const { return intervals_; }  // of the ECG last collected
  [[nodiscard]] const Movement& movement() const { return movement_; }
  [[nodiscard]] bool active(care::AlarmKind kind) const { return monitor_.active(kind); }

  // True once after each fall, before it is known whether the wearer gets up.
  bool take_fall() { return std::exchange(fell_, false); }

 private:
  // What the judge has shown of one sign during a measurement.
  class Series {
   public:
    void add(float value);  // NaN for one that it withheld
    care::Measured take();  // the median

   private:
    dsp::RingBuffer<float, 16> shown_;
    std::int32_t withheld_ = 0;
  };

  void on_alarm(const care::AlarmEvent& event) override { alarms_.push(link::alarm_of(event)); }
  void on_vital_signs(const care::VitalSigns& signs) override;
  void on_beat(const ecg::ClassifiedBeat& classified) override;
  void on_motion(const ppg::Motion& motion) override;
  void on_activity(const motion::Activity& activity) override;
  void on_fall(const motion::Fall& /*fall*/) override { fell_ = true; }

  Series beat_rates_;
  Series pulse_rates_;
  Series saturations_;
  Movement movement_;
  float rate_hz_ = 0.0F;
  std::int64_t position_ = 0;
  std::int64_t ecg_origin_ = 0;
  bool ecg_on_ = false;
  bool fell_ = false;
  dsp::RingBuffer<link::Alarm, 2 * care::kAlarmKinds> alarms_;
  ecg::Intervals intervals_{};
  ecg::IntervalSummary summary_;
  ecg::Delineator delineator_;
  care::AlarmMonitor::Lead lead_;
  care::AlarmMonitor monitor_;
  care::AlarmMonitor::PulseChannel pulses_;
  ecg::ClassifierWithMemory<1> classifier_;
  ppg::Oximeter oximeter_;
};

}  // namespace wbs::device
