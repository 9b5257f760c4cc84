#include <algorithm>
#include <cmath>

#include "detector_stream.hpp"
#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/delineator.hpp"
#include "wbs/ecg/interval_summary.hpp"

namespace wbs::host {
namespace {

// Packed, as NumPy packs the tables that it joins, so that a stream and a whole array give one dtype.
#pragma pack(push, 1)
struct WavesRow {
  double time;
  double qrs_onset;
  double qrs_offset;
  double t_end;
  double rr;
  double qrs;
  double qt;
  double qtc;
  double quality;
  std::int64_t channel;
  bool unusual;

  static WavesRow from(const ecg::Waves& waves, std::int32_t channel, double fs) {
    const double time = seconds(waves.beat.time, fs);
    const auto at = [time](float offset) { return time + static_cast<double>(offset); };
    const float rr = waves.beat.interval;
    return {time,
            at(waves.qrs_onset),
            at(waves.qrs_offset),
            at(waves.t_end),
            rr,
            waves.qrs(),
            waves.qt(),
            ecg::corrected_qt(waves.qt(), rr),
            waves.quality,
            channel,
            waves.beat.unusual};
  }
};
#pragma pack(pop)

ecg::Delineator configured_delineator(double fs, bool amon_rule) {
  ecg::Delineator delineator;
  require(delineator.configure({require_rate(fs, ecg::kLowestRateHz, "ECG"), amon_rule}), "the rate is out of range");
  return delineator;
}

class DetectingDelineator {
 public:
  DetectingDelineator(double fs, bool amon_rule) : delineator_(configured_delineator(fs, amon_rule)) {
    require(detector_.configure(static_cast<float>(fs)), "the rate does not suit the detector");
  }

  void push(const float* samples, std::size_t count, Sink<ecg::Waves> sink) {
    for (std::size_t first = 0; first < count; first += delineator_.longest_block()) {
      const std::size_t taken = std::min(delineator_.longest_block(), count - first);
      delineator_.push(samples + first, taken, sink);
      detector_.push(samples + first, taken, [&](const ecg::Beat& beat) { delineator_.add(beat, sink); });
    }
  }

  void flush(Sink<ecg::Waves> sink) {
    detector_.flush([&](const ecg::Beat& beat) { delineator_.add(beat, sink); });
    delineator_.flush(sink);
  }

 private:
  ecg::Delineator delineator_;
  ecg::BeatDetector detector_;
};

// A copy where need be, since a column of a packed table is not aligned.
template <class T>
using Column = py::array_t<T, py::array::c_style | py::array::forcecast>;

// For a second reading of a lead whose beats are known.
class KnownBeatDelineator {
 public:
  KnownBeatDelineator(double fs, const Column<double>& times, const Column<double>& intervals,
                      const Column<double>& qualities, const Column<bool>& unusual)
      : delineator_(configured_delineator(fs, false)) {
    beats_.reserve(static_cast<std::size_t>(times.size()));
    for (py::ssize_t i = 0; i < times.size(); ++i) {
      const double place = times.at(i) * fs;
      const Instant time{static_cast<std::int64_t>(place), static_cast<float>(place - std::floor(place))};
      beats_.push_back({time, static_cast<float>(intervals.at(i)), static_cast<float>(qualities.at(i)), unusual.at(i)});
    }
  }

  void push(const float* samples, std::size_t count, Sink<ecg::Waves> sink) {
    for (std::size_t first = 0; first < count; first += delineator_.longest_block()) {
      const std::size_t taken = std::min(delineator_.longest_block(), count - first);
      delineator_.push(samples + first, taken, sink);
      pushed_ += static_cast<std::int64_t>(taken);
      while (next_ < beats_.size() && beats_[next_].time.sample < pushed_) delineator_.add(beats_[next_++], sink);
    }
  }

  void flush(Sink<ecg::Waves> sink) { delineator_.flush(sink); }

 private:
  ecg::Delineator delineator_;
  std::vector<ecg::Beat> beats_;
  std::size_t next_ = 0;
  std::int64_t pushed_ = 0;
};

py::tuple summarize_waves(const py::array_t<WavesRow>& table) {
  const auto rows = table.unchecked<1>();
  ecg::IntervalSummary summary;
  for (py::ssize_t i = 0; i < rows.size(); ++i) {
    const WavesRow& row = rows(i);
    const ecg::Beat beat{{}, static_cast<float>(row.rr), 0.0F, row.unusual};
    summary.add({beat, 0.0F, static_cast<float>(row.qrs), static_cast<float>(row.qt), static_cast<float>(row.quality)});
  }
  const ecg::Intervals found = summary.result();
  return py::make_tuple(found.beats, found.rr, found.qrs, found.qt, found.qtc);
}

}  // namespace

void bind_waves(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(WavesRow, time, qrs_onset, qrs_offset, t_end, rr, qrs, qt, qtc, quality, channel, unusual);
  using Detecting = DetectorStream<DetectingDelineator, WavesRow>;
  Detecting::bind(module, "Delineator").def(py::init([](double fs, bool amon_rule) {
    return Detecting({fs, amon_rule}, fs);
  }));
  using Known = DetectorStream<KnownBeatDelineator, WavesRow>;
  Known::bind(module, "KnownBeatDelineator")
      .def(py::init([](double fs, const Column<double>& times, const Column<double>& intervals,
                       const Column<double>& qualities,
                       const Column<bool>& unusual) { return Known({fs, times, intervals, qualities, unusual}, fs); }));
  module.def("summarize", &summarize_waves);
  module.attr("ROW") = py::dtype::of<WavesRow>();
}

}  // namespace wbs::host
