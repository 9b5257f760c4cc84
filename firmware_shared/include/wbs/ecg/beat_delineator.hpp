// A beat detector with a Delineator behind it.
#pragma once

#include <cstddef>

#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/delineator.hpp"

namespace wbs::ecg {

class BeatDelineator : public Stage<WavesConfig, Waves> {
 public:
  Status configure(const WavesConfig& config);
  void push(const float* samples, std::size_t count, Sink<Waves> sink);
  void flush(Sink<Waves> sink);

 private:
  Delineator delineator_;
  BeatDetector detector_;
};

}  // namespace wbs::ecg
