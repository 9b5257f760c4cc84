// When the wrist unit's sensors run. The defaults are those of Anliker et al. 2004.
//
// Call step() about once a second, or sleep until Duty::wake_at. Everything is due at the first step. Periods keep to
// their grid, and a device that was off takes each missed measurement once. An inflated cuff stops the pulse at the
// wrist, so the optical sensor and the cuff never run together, even in the continuous mode. Time in which a sensor is
// off is no lost signal.
#pragma once

#include "wbs/care/generated/care.hpp"
#include "wbs/care/results.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::care {

class DutySchedule : public Stage<DutyConfig, Duty> {
 public:
  static constexpr Milliseconds kLongestInflation = 180'000;
  static constexpr Milliseconds kCuffPause = 30'000;

  // kBadParameter for a setting outside its range.
  Status configure(const DutyConfig& config);

  // The three calls below, in their order.
  void push(const DutyInput& input, Sink<Duty> sink);

  // From the wearer, the center or an escalation. A measurement that is running already serves the request.
  void request(Bits sensors) { wanted_ |= without(sensors & kAllSensors, sensing_); }

  // The cuff has vented, with a reading or without.
  void cuff_finished(Milliseconds now);

  // The cuff waits while `may_inflate` is false, as when the unit is not worn.
  Duty step(Milliseconds now, bool may_inflate);

 private:
  void start(Milliseconds now, Sensor sensor, Milliseconds length, Duty& duty);

  DutyConfig config_;
  std::array<Milliseconds, kSensorCount> due_{};
  std::array<Milliseconds, kSensorCount> ends_{};
  Milliseconds temperature_due_ = 0;
  Milliseconds upload_due_ = 0;
  Milliseconds cuff_ready_ = kDistantPast;
  Bits wanted_ = 0;
  Bits sensing_ = 0;
  bool running_ = false;
};

}  // namespace wbs::care
