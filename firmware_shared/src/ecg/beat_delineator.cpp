#include "wbs/ecg/beat_delineator.hpp"

#include <algorithm>

namespace wbs::ecg {

Status BeatDelineator::configure(const WavesConfig& config) {
  const Status status = detector_.configure({config.rate_hz});
  return status == Status::kOk ? delineator_.configure(config) : status;
}

void BeatDelineator::push(const float* samples, std::size_t count, Sink<Waves> sink) {
  for (std::size_t first = 0; first < count; first += delineator_.longest_block()) {
    const std::size_t taken = std::min(delineator_.longest_block(), count - first);
    delineator_.push(samples + first, taken, sink);
    detector_.push(samples + first, taken, [&](const Beat& beat) { delineator_.add(beat, sink); });
  }
}

void BeatDelineator::flush(Sink<Waves> sink) {
  detector_.flush([&](const Beat& beat) { delineator_.add(beat, sink); });
  delineator_.flush(sink);
}

}  // namespace wbs::ecg
