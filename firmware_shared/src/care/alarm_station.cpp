#include "wbs/care/alarm_station.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr std::size_t kStationBlock = kMaxRateHz > 1000 ? 256 : 16;
using Column = std::array<float, kStationBlock>;

// Gives each of a signal's channels a column of its own.
template <std::size_t kMost>
void spread(Frames signal, std::size_t first, std::size_t count, std::array<Column, kMost>& columns,
            std::array<const float*, kMost>& channels) {
  for (std::size_t channel = 0; channel < std::min(signal.channels, kMost); ++channel) {
    const float* samples = signal.samples + first * signal.channels + channel;
    for (std::size_t i = 0; i < count; ++i) columns[channel][i] = samples[i * signal.channels];
    channels[channel] = columns[channel].data();
  }
}

}  // namespace

class AlarmStation::Forwarder final : public AlarmListener {
 public:
  Forwarder(AlarmStation& station, Sink<Judgment> sink) : station_(station), sink_(sink) {}

  void on_alarm(const AlarmEvent& event) override { sink_({Subject::kAlarm, event}); }

  void on_vital_signs(const VitalSigns& signs) override {
    send_pulses();
    if (station_.reports_all_) sink_({Subject::kVitalSigns, {}, signs});
  }

  void on_beat(const ecg::ClassifiedBeat& beat) override {
    if (station_.reports_all_) sink_({Subject::kBeat, {}, {}, beat});
  }

  void on_pulse(const ppg::Pulse& pulse) override {
    if (station_.reports_all_) station_.waiting_pulses_.push(pulse);
  }

  void send_pulses() {
    for (auto& pulses = station_.waiting_pulses_; !pulses.empty(); pulses.drop_oldest()) {
      sink_({Subject::kPulse, {}, {}, {{pulses[0].time, pulses[0].interval, pulses[0].quality}}});
    }
  }

 private:
  AlarmStation& station_;
  Sink<Judgment> sink_;
};

Status AlarmStation::configure(const AlarmConfig& config) {
  rate_hz_ = config.rate_hz;
  reports_all_ = config.reports_all;
  tracked_channel_ = kMostPulseChannels;
  waiting_pulses_.clear();
  const std::size_t lead_count = config.rate_hz < ecg::kLowestRateHz ? 0 : leads_.size();
  return monitor_.configure(
      config, {&oximeter_, pulses_.data(), pulses_.size(), leads_.data(), lead_count, &classifier_.get()});
}

void AlarmStation::push(Frames ecg, Frames ppg, Frames red, Frames infrared, Frames spo2, Frames acc, Frames reference,
                        Frames pulse_rate, std::size_t count, Sink<Judgment> sink) {
  Forwarder listener(*this, sink);
  std::array<Column, kLeadCapacity> leads;
  std::array<Column, kMostPulseChannels> pulses;
  for (std::size_t first = 0; first < count;) {
    const auto rest = [first](Frames signal) {
      return signal.channels > 0 ? signal.samples + first * signal.channels : nullptr;
    };
    const std::size_t taken = std::min({kStationBlock, count - first, monitor_.frames_to_decision()});
    AlarmFrames frames{taken,      {},        {},           rest(red),       rest(infrared),
                       rest(spo2), rest(acc), acc.channels, rest(reference), rest(pulse_rate)};
    spread(ecg, first, taken, leads, frames.ecg);
    spread(ppg, first, taken, pulses, frames.ppg);
    const bool decides = taken == monitor_.frames_to_decision();
    track(frames);
    monitor_.push(frames, listener);
    if (decides) listener.send_pulses();
    first += taken;
  }
}

// The tracker starts afresh with each change of its signals.
void AlarmStation::track(const AlarmFrames& frames) {
  const std::size_t channel = frames.ppg[monitor_.pulse_channel()] != nullptr ? monitor_.pulse_channel() : 0;
  if (frames.ppg[channel] == nullptr) {
    tracked_channel_ = kMostPulseChannels;
    return;
  }
  const bool has_acc = frames.acc != nullptr && (frames.axes == 2 || frames.axes == 3);
  const std::size_t motion_channels = has_acc ? frames.axes : static_cast<std::size_t>(frames.reference != nullptr);
  if (channel != tracked_channel_ || motion_channels != motion_channels_) {
    static_cast<void>(tracker_.configure({rate_hz_, 1, motion_channels}));  // it takes the monitor's rates
    tracked_channel_ = channel;
    motion_channels_ = motion_channels;
  }
  tracker_.push(frames.ppg[channel], has_acc ? frames.acc : frames.reference, frames.count,
                [this](const ppg::HeartRate& rate) { monitor_.add_tracked(rate); });
}

void AlarmStation::flush(Sink<Judgment> sink) {
  Forwarder listener(*this, sink);
  monitor_.flush(listener);
  listener.send_pulses();
}

}  // namespace wbs::care
