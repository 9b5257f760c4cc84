// The chest patch of Park et al. (2019): ECG, SCG, three PPGs and acceleration.
//
// Board    kEcg with kEcgPower, kScg, the infrared LED, three photodiodes with their offsets, and the accelerometer.
// Sends    All eight signals; each beat; vitals for the last 10 s every 2 s, at most 2.5 s late; and alarms.
// Failure  No pressure without Settings::cuffless. Neither it nor transit times while the beats are irregular.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/cuffless.hpp"
#include "wbs/bp/transit_meter.hpp"
#include "wbs/care/alarm_monitor.hpp"
#include "wbs/device/beat_rate.hpp"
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
  void take_beat(const ecg::Beat& beat);
  void report(const bp::Transit& transit);
  void add_pressure(const bp::Transit& transit, link::Vitals& vitals) const;
  void on_alarm(const care::AlarmEvent& event) override { reporter_.send(event); }
  void on_beat(std::size_t lead, const ecg::Beat& beat) override;
  void on_pulse(const ppg::Pulse& pulse) override;
  void on_motion(const ppg::Motion& motion) override;

  Board* board_ = nullptr;
  Reporter reporter_;
  LightSensor light_;
  bp::BasicTransitMeter<kSites> meter_;
  bp::CufflessEstimator pressure_;
  care::AlarmMonitor monitor_;  // it takes the meter's beats
  care::AlarmMonitor::Lead lead_;
  BeatRate beat_rate_;
  BeatRate pulse_rate_;
  std::array<float, kBlock> ecg_{};
  std::array<float, kBlock> scg_{};
  std::array<float, kBlock> first_ppg_{};
  std::array<float, kBlock * kSites> ppg_{};
  std::array<float, kBlock * 3> acc_{};
  std::size_t filled_ = 0;
  std::int64_t moved_ = 0;                        // the end of the last second with motion, in samples
  std::int64_t last_irregular_ = care::kLongAgo;  // the last beat of an irregular rhythm
  bool moving_ = false;
  bool calibrated_ = false;
};

}  // namespace wbs::device
