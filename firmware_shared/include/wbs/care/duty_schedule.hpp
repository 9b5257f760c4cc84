// When the wrist unit's sensors run. The defaults are those of Anliker et al. 2004.
//
// Call step() about once a second, or sleep until Duty::wake_at. Everything is due at the first step. Periods keep to
// their grid, and a device that was off takes each missed measurement once. An inflated cuff stops the pulse at the
// wrist, so the optical sensor and the cuff never run together, even in the continuous mode. Time in which a sensor is
// off is no lost signal.
#pragma once

#include "wbs/care/results.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::care {

// A period of 0 means on request only. Otherwise it is at least the measurement's length, and 300 s for the cuff.
struct DutyConfig {
  std::array<std::uint32_t, kSensorCount> period_seconds{120, 8 * 3600, 8 * 3600};  // by Sensor
  std::uint32_t optical_seconds = 30;  // the length of a measurement, from 10
  std::uint32_t ecg_seconds = 30;
  std::uint32_t temperature_period_seconds = 120;
  std::uint32_t upload_period_seconds = 8 * 3600;
  bool continuous = false;  // optical and ECG measurements follow each other without a pause
};

// The sets are of Sensor. One that is in both `ended` and `started` stays on, and begins its next result.
struct Duty {
  Bits sensing = 0;  // keep these on
  Bits started = 0;
  Bits ended = 0;  // assess these now; the cuff is here only if it ran out of time, and must then vent
  bool read_temperature = false;
  bool upload = false;       // send what is stored
  Milliseconds wake_at = 0;  // nothing changes before this, short of a request or the cuff's end
};

class DutySchedule {
 public:
  static constexpr Milliseconds kLongestInflation = 180'000;
  static constexpr Milliseconds kCuffPause = 30'000;

  // kBadParameter for a setting outside its range.
  Status configure(const DutyConfig& config);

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
