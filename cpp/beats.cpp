#include "detector_stream.hpp"
#include "wbs/ecg/amon_detector.hpp"
#include "wbs/ecg/beat_detector.hpp"

namespace wbs::host {
namespace {

// Packed, as NumPy packs the tables that it joins, so that a stream and a whole array give one dtype.
#pragma pack(push, 1)
struct BeatRow {
  std::int64_t sample;
  double time;
  double interval;
  double quality;
  std::int64_t channel;
  bool unusual;

  static BeatRow from(const ecg::Beat& beat, std::int32_t channel, double fs) {
    const std::int64_t nearest = beat.time.sample + (beat.time.fraction < 0.5F ? 0 : 1);
    return {nearest, seconds(beat.time, fs), beat.interval, beat.quality, channel, beat.unusual};
  }
};
#pragma pack(pop)

template <class Detector>
void bind_detector(py::module_& module, const char* name) {
  using Stream = DetectorStream<Detector, BeatRow>;
  Stream::bind(module, name).def(py::init([](double fs) {
    Detector detector;
    require(detector.configure(require_rate(fs, ecg::kLowestRateHz, "ECG")), "the rate does not suit the detector");
    return Stream(detector, fs);
  }));
}

}  // namespace

void bind_beats(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(BeatRow, sample, time, interval, quality, channel, unusual);
  bind_detector<ecg::BeatDetector>(module, "BeatDetector");
  bind_detector<ecg::AmonDetector>(module, "AmonDetector");
}

}  // namespace wbs::host
