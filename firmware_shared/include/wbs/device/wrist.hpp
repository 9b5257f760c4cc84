// The wrist unit of Anliker et al. 2004: measurements on a schedule, zones, escalation, alarms and the center's
// commands.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "wbs/care/duty_schedule.hpp"
#include "wbs/care/escalation.hpp"
#include "wbs/device/button.hpp"
#include "wbs/device/cuff_controller.hpp"
#include "wbs/device/light_sensor.hpp"
#include "wbs/device/node.hpp"
#include "wbs/device/sample_clock.hpp"
#include "wbs/device/wrist_monitor.hpp"
#include "wbs/motion/wear.hpp"

namespace wbs::device {

// The accelerometer is always on, and the other sensors follow care::DutySchedule. Beyond that, a fall or a missing
// pulse starts the ECG, and an alarm keeps its sensors on until it ends. Each measurement is a Vitals in the outbox,
// timed at its end. It must not be moved after start().
class Wrist {
 public:
  using Config = WristConfig;

  Wrist();  // out of line, so that an image has its code once

  Status start(Board& board, const WristConfig& config);
  [[nodiscard]] std::uint16_t rate_hz() const { return rate_hz_; }
  void tick();

 private:
  static constexpr std::size_t kMostFrames = 50;

  // wrist.cpp: samples
  void sample(bool after_gap);
  void add_to_strip(std::int32_t counts);
  void send_piece(bool last);
  void detect();
  void switch_sensors(care::Bits sensors);

  // wrist_care.cpp: decisions
  void obey(const Requests& requests);
  void apply_settings();
  void press();
  void sound(const link::Alarm& event);
  void step();
  care::Bits look_for_heart();
  [[nodiscard]] care::Bits sensors_held_by_alarm() const;
  [[nodiscard]] bool may_inflate() const;
  void assess(care::Bits ended);
  void note_wear(const care::Assessment& assessment);
  void send_vitals(const care::Results& results, const care::Assessment& assessment, const care::Decision& decision);
  void send_alert(const care::Assessment& assessment, const care::Decision& decision);
  void want_strip(Milliseconds since_last);
  void show();

  // The small members come first, since a short offset takes less code.
  care::Bits sensing_ = 0;
  care::Bits manual_ = 0;  // asked for, and not yet reported
  care::Bits moved_ = 0;   // sensors during whose measurement the wearer moved
  care::WearerMessage message_ = care::WearerMessage::kNone;
  motion::WearState wear_ = motion::WearState::kUnknown;
  Urgency urgency_ = Urgency::kNone;
  bool cuff_ended_ = false;
  bool alerted_ = false;
  bool strip_wanted_ = false;
  bool strip_urgent_ = false;
  std::uint16_t rate_hz_ = 0;
  std::int32_t strip_left_ = 0;  // samples
  std::size_t frames_ = 0;
  Board* board_ = nullptr;
  float temperature_ = math::kNan;
  std::string_view shown_;
  Milliseconds started_ = 0;
  Milliseconds step_at_ = 0;
  Milliseconds still_at_ = 0;
  Milliseconds pulse_missed_ = care::kDistantPast;
  Milliseconds text_until_ = 0;  // the center's message holds the display
  Milliseconds strip_time_ = care::kDistantPast;
  Milliseconds strip_asked_ = care::kDistantPast;

  Button button_;
  SampleClock clock_;
  care::DutyConfig duty_;
  care::DutySchedule schedule_;
  motion::WearMonitor wear_monitor_;
  care::Escalation escalation_;
  care::Assessor assessor_;
  LightSensor red_led_;
  LightSensor infrared_led_;
  link::EcgStrip strip_;
  Node node_;
  CuffController cuff_;
  WristMonitor monitor_;

  SampleStream acc_stream_;
  SampleStream cuff_stream_;
  SampleStream ecg_stream_;
  SampleStream light_stream_;
  std::array<float, 3 * kMostFrames> acc_{};
  std::array<float, kMostFrames> ecg_{};
  std::array<float, kMostFrames> red_{};
  std::array<float, kMostFrames> infrared_{};
};

}  // namespace wbs::device
