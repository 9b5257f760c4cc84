#include "wbs/device/reporter.hpp"

#include <algorithm>

namespace wbs::device {

link::Vitals vitals_of(const care::VitalSigns& signs, care::Bits taken) {
  link::Vitals vitals{signs.heart_rate, signs.heart_rate_quality, signs.spo2, signs.spo2_quality};
  vitals.taken = taken;
  vitals.moving = signs.moving;
  vitals.irregular = signs.irregular;
  return vitals;
}

Status Reporter::start(Board& board, const NodeConfig& node, const Settings& defaults, const link::Stream& stream,
                       std::uint32_t report_period_seconds) {
  if (const Status status = stream_.configure(stream); status != Status::kOk) return status;
  board_ = &board;
  clock_.start(static_cast<std::uint16_t>(stream.rate_hz));
  urgencies_ = {};
  report_at_ = report_period_s_ = report_period_seconds;
  asked_ = false;
  return node_.start(board, node, defaults);
}

void Reporter::send(link::Vitals vitals, std::int64_t end_seconds) {
  const bool due = end_seconds >= report_at_;
  if (due) report_at_ = end_seconds + report_period_s_;
  vitals.manual = asked_;
  node_.send(vitals, clock_.time_of(1000 * end_seconds), due || asked_ ? Delivery::kReport : Delivery::kLive);
  asked_ = false;
}

void Reporter::send(const care::AlarmEvent& event) {
  node_.send(link::alarm_of(event), clock_.time_of(event.time.sample), Delivery::kAlarm);
  const Urgency urgency = event.priority == care::AlarmPriority::kLow ? Urgency::kNotice : Urgency::kAlarm;
  urgencies_[static_cast<std::size_t>(event.kind)] = event.raised ? urgency : Urgency::kNone;
  board_->indicate(*std::max_element(urgencies_.begin(), urgencies_.end()), "", 0);
}

}  // namespace wbs::device
