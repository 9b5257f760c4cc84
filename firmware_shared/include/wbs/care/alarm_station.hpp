// An AlarmMonitor that brings all of its parts, for a machine with memory to spare.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/care/alarm_monitor.hpp"

namespace wbs::care {

// It must not be moved after configure().
class AlarmStation : public Stage<AlarmConfig, AlarmEvent> {
 public:
  Status configure(const AlarmConfig& config);

  // See AlarmFrames. A signal without channels is switched off. The ECG has up to kMaxAlarmLeads.
  void push(Frames ecg, Frames ppg, Frames red, Frames infrared, Frames spo2, Frames acc, Frames reference,
            std::size_t count, Sink<AlarmEvent> sink);
  void flush(Sink<AlarmEvent> sink);

 private:
  std::array<AlarmMonitor::Lead, kMaxAlarmLeads> leads_{};
  std::array<ecg::BeatDetector, kMaxAlarmLeads> detectors_{};
  ppg::Oximeter oximeter_;
  AlarmMonitor monitor_;
};

}  // namespace wbs::care
