// The chest patch of Park et al. (2019): ECG, SCG, three PPGs and acceleration.
//
// Board    kEcg with kEcgPower, kScg, the infrared LED, three photodiodes with their offsets, and the accelerometer.
// Sends    All eight signals; each beat with its class; vitals every 2 s, at most 2.5 s late; and alarms.
// Failure  No pressure without Settings::cuffless. Neither it nor transit times while the beats are irregular.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/cuffless.hpp"
#include "wbs/bp/transit_meter.hpp"
#include "wbs/care/alarm_monitor.hpp"
#include "wbs/device/light_sensor.hpp"
#include "wbs/device/reporter.hpp"

namespace wbs::device {

// It must not be moved after start().
class Patch final : private care::AlarmListener {
 public:
  using Config = PatchConfig;

  // The board must outlive the patch.
  Status start(Board& board, const PatchConfig& config);
  [[nodiscard]] std::uint16_t rate_hz() const { return reporter_.clock().rate_hz(); }
  void tick();

 private:
  static constexpr std::size_t kBlock = 16;
  static constexpr std::size_t kSites = 3;
  static constexpr std::size_t kChannels = 8;
  using Frame = std::array<float, kChannels>;  // ECG, SCG, the PPGs, the axes

  void apply_settings();
  void gather(const Frame& frame);
  void report(const bp::Transit& transit);
  void add_pressure(const bp::Transit& transit, link::Vitals& vitals) const;
  void on_alarm(const care::AlarmEvent& event) override { reporter_.send(event); }
  void on_vital_signs(const care::VitalSigns& signs) override { signs_ = signs; }
  void on_beat(const ecg::ClassifiedBeat& classified) override;
  void on_detection(std::size_t /*lead*/, const ecg::Beat& beat) override { meter_.add_beat(beat); }

  Board* board_ = nullptr;
  Reporter reporter_;
  LightSensor light_;
  bp::BasicTransitMeter<kSites> meter_;
  bp::CufflessEstimator pressure_;
  care::AlarmMonitor monitor_;
  care::AlarmMonitor::Lead lead_;
  care::AlarmMonitor::PulseChannel pulses_;
  ecg::ClassifierWithMemory<1> classifier_;
  care::VitalSigns signs_;  // the latest
  std::array<float, kBlock> ecg_{};
  std::array<float, kBlock> scg_{};
  std::array<float, kBlock> watched_ppg_{};
  std::array<float, kBlock * kSites> ppg_{};
  std::array<float, kBlock * 3> acc_{};
  std::size_t filled_ = 0;
  std::size_t watched_site_ = 0;  // the judge has room for one
  bool calibrated_ = false;
};

}  // namespace wbs::device
