// A Delineator for a second reading of a lead. It is given the beats first, and then the samples.
#pragma once

#include <algorithm>
#include <deque>

#include "../firmware_shared/boards/stage_entry.hpp"
#include "wbs/ecg/delineator.hpp"

namespace wbs::host {

struct KnownBeatDelineator : Stage<ecg::WavesConfig, ecg::Waves> {
  Status configure(const Config& config) { return delineator.configure(config); }
  void push(const ecg::Beat& beat, Sink<Event> /*sink*/) { beats.push_back(beat); }
  void flush(Sink<Event> sink) { delineator.flush(sink); }

  ecg::Delineator delineator;
  std::deque<ecg::Beat> beats;
  std::int64_t pushed = 0;
};

struct KnownBeatsEntry : stages::Entry<KnownBeatDelineator, ecg::Beat> {
  static constexpr const char* kName = "known_beats";

  static void push(Class& it, const Frames* signals, std::size_t count, Sink<Event> sink) {
    for (std::size_t first = 0; first < count; first += it.delineator.longest_block()) {
      const std::size_t taken = std::min(it.delineator.longest_block(), count - first);
      it.delineator.push(signals[0].samples + first, taken, sink);
      it.pushed += static_cast<std::int64_t>(taken);
      for (; !it.beats.empty() && it.beats[0].time.sample < it.pushed; it.beats.pop_front())
        it.delineator.add(it.beats[0], sink);
    }
  }
};

}  // namespace wbs::host
