// An AlarmMonitor that brings all of its parts, for a machine with memory to spare.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/care/alarm_monitor.hpp"
#include "wbs/ppg/heart_rate.hpp"

namespace wbs::care {

// It must not be moved after configure().
class AlarmStation : public Stage<AlarmConfig, Judgment> {
 public:
  Status configure(const AlarmConfig& config);

  // See AlarmFrames. A signal without channels is switched off. The ECG has up to kLeadCapacity, and the PPG up to
  // kMostPulseChannels. Judgments come in the same order in any chunking.
  void push(Frames ecg, Frames ppg, Frames red, Frames infrared, Frames spo2, Frames acc, Frames reference,
            Frames pulse_rate, std::size_t count, Sink<Judgment> sink);
  void flush(Sink<Judgment> sink);

 private:
  class Forwarder;

  void track(const AlarmFrames& frames);

  std::array<AlarmMonitor::Lead, kLeadCapacity> leads_{};
  ecg::ClassifierWithMemory<kLeadCapacity> classifier_{};
  std::array<AlarmMonitor::PulseChannel, kMostPulseChannels> pulses_{};
  ppg::Oximeter oximeter_;
  ppg::HeartRateTracker tracker_;
  AlarmMonitor monitor_;
  dsp::RingBuffer<ppg::Pulse, 16> waiting_pulses_;  // for the decision, so that they keep their place among the beats
  float rate_hz_ = 0.0F;
  std::size_t tracked_channel_ = kMostPulseChannels;  // none
  std::size_t motion_channels_ = 0;
  bool reports_all_ = false;
};

}  // namespace wbs::care
