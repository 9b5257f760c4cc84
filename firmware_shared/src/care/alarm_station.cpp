#include "wbs/care/alarm_station.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr std::size_t kStationBlock = kMaxRateHz > 1000 ? 256 : 16;

class AlarmForwarder final : public AlarmListener {
 public:
  explicit AlarmForwarder(Sink<AlarmEvent> sink) : sink_(sink) {}
  void on_alarm(const AlarmEvent& event) override { sink_(event); }

 private:
  Sink<AlarmEvent> sink_;
};

}  // namespace

Status AlarmStation::configure(const AlarmConfig& config) {
  const std::size_t lead_count = config.rate_hz < ecg::kLowestRateHz ? 0 : leads_.size();
  return monitor_.configure(config, {&oximeter_, lead_count, leads_.data(), detectors_.data()});
}

void AlarmStation::push(Frames ecg, Frames ppg, Frames red, Frames infrared, Frames spo2, Frames acc, Frames reference,
                        std::size_t count, Sink<AlarmEvent> sink) {
  AlarmForwarder listener(sink);
  std::array<std::array<float, kStationBlock>, kMaxAlarmLeads> leads;
  for (std::size_t first = 0; first < count; first += kStationBlock) {
    const auto rest = [first](Frames signal) {
      return signal.channels > 0 ? signal.samples + first * signal.channels : nullptr;
    };
    AlarmFrames frames{std::min(kStationBlock, count - first),
                       {},
                       rest(ppg),
                       rest(red),
                       rest(infrared),
                       rest(spo2),
                       rest(acc),
                       acc.channels,
                       rest(reference)};
    for (std::size_t lead = 0; lead < std::min(ecg.channels, kMaxAlarmLeads); ++lead) {
      for (std::size_t i = 0; i < frames.count; ++i) leads[lead][i] = ecg.samples[(first + i) * ecg.channels + lead];
      frames.ecg[lead] = leads[lead].data();
    }
    monitor_.push(frames, listener);
  }
}

void AlarmStation::flush(Sink<AlarmEvent> sink) {
  AlarmForwarder listener(sink);
  monitor_.flush(listener);
}

}  // namespace wbs::care
