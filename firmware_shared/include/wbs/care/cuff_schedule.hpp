// Ambulatory measurements that wait for rest, after D'Angelo, Lohmann and Lueth.
//
// A due measurement starts as soon as the wearer is rested. After a third of the interval plus 3 min it starts anyway,
// and is flagged as moving. Due times keep to their grid, whatever is postponed or started by hand. Call step() about
// once a second, also during a measurement, and finish() when the cuff has vented.
#pragma once

#include "wbs/care/results.hpp"
#include "wbs/care/zones.hpp"

namespace wbs::care {

struct CuffScheduleConfig {
  std::uint32_t interval_seconds = 1800;  // from 300; 0 measures only by hand
  Milliseconds first_due = 0;             // within 1e18 of zero
};

// From the motion detectors.
struct CuffWearer {
  bool rested = false;  // still for the last 3 min
  bool moving = false;  // now
  bool lying = false;
};

enum class CuffPhase : std::uint8_t {
  kIdle,
  kWaiting,  // a measurement is due: ask the wearer to rest
  kStart,    // inflate now; given once
  kMeasuring,
};

// What to store and send. Show `who` to the wearer.
struct CuffRecord {
  Milliseconds time = 0;        // of the start
  float systolic = math::kNan;  // mmHg; NaN if the measurement failed
  float diastolic = math::kNan;
  WhoClass who = WhoClass::kNone;
  bool moving = false;  // not rested before the measurement, or moving during it
  bool lying = false;   // at any time during it
  bool manual = false;
};

class CuffSchedule {
 public:
  static constexpr Milliseconds kPause = 30'000;  // between inflations

  // kBadParameter for a setting outside its range. A running measurement and the pause after it are kept.
  Status configure(const CuffScheduleConfig& config);

  // The wearer's button: starts at the next step that the pause allows, without waiting for rest. It is ignored during
  // a measurement, and stands in for one that is waiting.
  void start_by_hand() { by_hand_ = !measuring_; }

  CuffPhase step(Milliseconds now, CuffWearer wearer);

  // Give NaN if there is no reading.
  CuffRecord finish(Milliseconds now, float systolic, float diastolic);

  [[nodiscard]] Milliseconds next_due() const { return due_; }

  // Due times that passed without a step, as when the device was off.
  [[nodiscard]] std::uint32_t missed() const { return missed_; }

 private:
  CuffRecord record_;
  Milliseconds interval_ = 0;
  Milliseconds due_ = 0;
  Milliseconds ready_ = kDistantPast;
  std::uint32_t missed_ = 0;
  bool measuring_ = false;
  bool by_hand_ = false;
};

}  // namespace wbs::care
