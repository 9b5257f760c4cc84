// The finger ring of Asada et al. (2003): red and infrared light, and a second photodiode that sees only motion.
//
// Board    Both LEDs, kPhotodiode0, and kPhotodiode1 as the reference under the infrared LED. No offset currents.
// Sends    Red, infrared and reference light; each pulse; vitals for the last 8 s every 2 s; and alarms.
// Cost     Every 2 s, one tick also runs ppg::HeartRateTracker's window, which sets the depth of the stack.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/care/alarm_monitor.hpp"
#include "wbs/device/light_sensor.hpp"
#include "wbs/device/reporter.hpp"
#include "wbs/ppg/heart_rate.hpp"
#include "wbs/ppg/motion_canceler.hpp"

namespace wbs::device {

class Ring final : private care::AlarmListener {
 public:
  using Config = RingConfig;

  // The board must outlive the ring.
  Status start(Board& board, const RingConfig& config);
  [[nodiscard]] std::uint16_t rate_hz() const { return reporter_.clock().rate_hz(); }
  void tick();

 private:
  static constexpr std::size_t kBlock = 10;
  using Block = std::array<float, kBlock>;

  void gather(float red, float infrared, float reference);
  void on_alarm(const care::AlarmEvent& event) override { reporter_.send(event); }
  void on_pulse(const ppg::Pulse& pulse) override;
  void on_vital_signs(const care::VitalSigns& signs) override;

  Board* board_ = nullptr;
  Reporter reporter_;
  LightSensor red_sensor_;
  LightSensor infrared_sensor_;
  ppg::MotionCanceler canceler_;
  care::AlarmMonitor monitor_;
  care::AlarmMonitor::PulseChannel pulses_;
  ppg::Oximeter oximeter_;
  ppg::HeartRateTracker tracker_;
  Block red_{};
  Block infrared_{};
  Block reference_{};
  Block canceled_{};
  std::size_t filled_ = 0;
};

}  // namespace wbs::device
