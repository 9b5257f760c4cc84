// Ambulatory measurements that wait for rest, after D'Angelo, Lohmann and Lueth.
//
// A due measurement starts as soon as the wearer is rested. After a third of the interval plus 3 min it starts anyway,
// and is flagged as moving. Due times keep to their grid, whatever is postponed or started by hand. Call step() about
// once a second, also during a measurement, and finish() when the cuff has vented.
#pragma once

#include "wbs/care/generated/care.hpp"
#include "wbs/care/results.hpp"
#include "wbs/care/zones.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::care {

class CuffSchedule : public Stage<CuffScheduleConfig, CuffStep> {
 public:
  static constexpr Milliseconds kPause = 30'000;  // between inflations

  // kBadParameter for a setting outside its range. A running measurement and the pause after it are kept.
  Status configure(const CuffScheduleConfig& config);

  // Calls finish() and start_by_hand() if the input says so, and then step().
  void push(const CuffScheduleInput& input, Sink<CuffStep> sink);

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
  Milliseconds started_ = 0;
  Milliseconds interval_ = 0;
  Milliseconds due_ = 0;
  Milliseconds ready_ = kDistantPast;
  std::uint32_t missed_ = 0;
  bool measuring_ = false;
  bool moved_ = false;  // this and the next two are about the latest measurement
  bool lay_ = false;
  bool manual_ = false;
  bool by_hand_ = false;
};

}  // namespace wbs::care
