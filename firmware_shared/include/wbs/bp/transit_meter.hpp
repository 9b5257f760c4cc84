// Pulse arrival time, pre-ejection period and pulse transit time from ECG, PPG and SCG, after Park et al. (2019).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/aortic_opening.hpp"
#include "wbs/bp/generated/bp.hpp"
#include "wbs/bp/pulse_arrival.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/beat_detector.hpp"

namespace wbs::bp {

// Every window is reported, at most 2.5 s after its end. A cycle counts if it lasts at most 2 s and both of its beats
// have the usual shape and a quality of 0.25; a window needs four. The state takes under 28 KiB when kMaxRateHz is 500.
// A device with three PPGs saves 3.4 KiB with a `Capacity` of 3, which is the only other one compiled.
template <std::size_t Capacity>
class BasicTransitMeter : public Stage<TransitConfig, Transit> {
 public:
  static constexpr std::size_t kMaxPpgChannels = Capacity;

  static constexpr std::int32_t kStepSeconds = 2;
  static constexpr std::int32_t kWindowSeconds = kStepSeconds * static_cast<std::int32_t>(kStepsPerWindow);

  Status configure(const TransitConfig& config);

  // `ppg` holds `count` frames of ppg_channels values. `scg` is read only if has_scg.
  void push(const float* ppg, const float* scg, std::size_t count, Sink<Transit> sink);

  // From the caller's detector, which has started at the same sample, before the push that goes beyond it by 2.25 s.
  void add_beat(const ecg::Beat& beat) { waiting_.push(beat); }

  // Reports the windows that the samples cover. Configure again before further samples.
  void flush(Sink<Transit> sink);

  // Those of the window that the sink is being given.
  [[nodiscard]] const std::array<AveragedBeat, 1>& averages() const { return averages_; }

 protected:
  [[nodiscard]] std::size_t until_tick() const { return until_tick_; }
  [[nodiscard]] std::size_t ppg_channels() const { return ppg_channels_; }

 private:
  [[nodiscard]] float seconds_since(Instant time) const { return samples_between(time, {position_, 0.0F}) / rate_hz_; }
  void take_beats(float least_age, Sink<Transit> sink);
  void end_step(Sink<Transit> sink);
  Arrival choose_channel();

  float rate_hz_ = 0.0F;
  std::size_t ppg_channels_ = 0;
  bool has_scg_ = false;
  std::size_t tick_ = 0;  // samples between decisions, which so fall on the same samples in any chunking
  std::size_t until_tick_ = 0;
  std::int64_t position_ = 0;
  Instant step_end_;
  std::int64_t step_end_seconds_ = 0;

  dsp::RingBuffer<ecg::Beat, 16> waiting_;  // for the samples that follow them; 2.5 s hold at most 13
  ecg::Beat previous_{};
  std::array<PulseArrival, kMaxPpgChannels> pulses_;
  std::size_t channel_ = 0;
  bool has_chosen_ = false;
  AorticOpening opening_;
  std::array<AveragedBeat, 1> averages_{};
};

// With a beat detector of its own.
class TransitMeter : private BasicTransitMeter<ppg::kMostPpgChannels> {
 public:
  using BasicTransitMeter::averages;
  using BasicTransitMeter::Config;
  using BasicTransitMeter::Event;

  Status configure(const TransitConfig& config);

  // `beats` is given the ECG's beats, so that the caller needs no second detector.
  void push(const float* ecg, const float* ppg, const float* scg, std::size_t count, Sink<Transit> sink,
            Sink<ecg::Beat> beats = kIgnore);
  void flush(Sink<Transit> sink, Sink<ecg::Beat> beats = kIgnore);

 private:
  ecg::BeatDetector detector_;
};

static_assert(kMaxRateHz > 500 || sizeof(TransitMeter) <= std::size_t{28} * 1024);

}  // namespace wbs::bp
