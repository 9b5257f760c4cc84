// Pulse arrival time, pre-ejection period and pulse transit time from ECG, PPG and SCG, after Park et al. (2019).
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/aortic_opening.hpp"
#include "wbs/bp/pulse_arrival.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/dsp/status.hpp"
#include "wbs/ecg/beat_detector.hpp"

namespace wbs::bp {

// The averaged beat of the cardiac cycles that end in one window. A value that cannot be trusted is NaN.
struct Transit {
  static constexpr std::int32_t kStepSeconds = 2;
  static constexpr std::int32_t kWindowSeconds = 10;

  std::int64_t end_seconds;  // 10, 12, 14 and so on
  float pat;                 // seconds from the R peak to the PPG's foot
  float pep;                 // seconds from the R peak to the aortic opening
  float ptt;                 // pat - pep, if that is positive
  float sa;                  // the SCG's rise to the aortic opening, in its own unit
  float quality;             // from 0 to 1; from 0.5 there is a `pat`
  std::size_t channel;       // the PPG channel used, or else the one used last
};

// Every window is reported, at most 2.5 s after its end. A cycle counts if it lasts at most 2 s and both of its beats
// have the usual shape and a quality of 0.25; a window needs four. The state takes under 28 KiB when kMaxRateHz is 500.
// A device with three PPGs saves 3.4 KiB with a `Capacity` of 3, which is the only other one compiled.
template <std::size_t Capacity>
class BasicTransitMeter {
 public:
  static constexpr std::size_t kMaxPpgChannels = Capacity;

  struct Config {
    float rate_hz;             // of all signals, from ecg::kLowestRateHz to kMaxRateHz
    std::size_t ppg_channels;  // from 1 to kMaxPpgChannels, in any unit and polarity
    bool has_scg;              // with the aortic opening pointing up
  };

  Status configure(const Config& config);

  // `ppg` holds `count` frames of ppg_channels values. `scg` is read only if has_scg. `beats` is given the ECG's
  // beats, so that a device needs no second detector.
  void push(const float* ecg, const float* ppg, const float* scg, std::size_t count, Sink<Transit> sink,
            Sink<ecg::Beat> beats = kIgnoreBeats);

  // Reports the last beats, and the windows that the samples cover. Configure again before further samples.
  void flush(Sink<Transit> sink, Sink<ecg::Beat> beats = kIgnoreBeats);

  // While the sink is called, the averages behind that window's `pat` and `pep`, unless those are NaN.
  [[nodiscard]] const PulseArrival::Wave& averaged_pulse() const { return pulse_wave_; }
  [[nodiscard]] const AorticOpening::Wave& averaged_scg() const { return scg_wave_; }

 private:
  static constexpr auto kIgnoreBeats = [](const ecg::Beat&) {};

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

  ecg::BeatDetector detector_;
  dsp::RingBuffer<ecg::Beat, 16> waiting_;  // for the samples that follow them; 2.5 s hold at most 13
  ecg::Beat previous_{};
  std::array<PulseArrival, kMaxPpgChannels> pulses_;
  std::size_t channel_ = 0;
  bool has_chosen_ = false;
  AorticOpening opening_;
  PulseArrival::Wave pulse_wave_{};
  AorticOpening::Wave scg_wave_{};
};

using TransitMeter = BasicTransitMeter<4>;

static_assert(kMaxRateHz > 500 || sizeof(TransitMeter) <= std::size_t{28} * 1024);

}  // namespace wbs::bp
