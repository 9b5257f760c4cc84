#include "wbs/hrv/variability.hpp"

#include <cmath>

#include "stream.hpp"

namespace wbs::host {
namespace {

// Python gives times in seconds, and the core counts samples.
constexpr double kTicksPerSecond = 1000.0;

Instant instant(double time) {
  const double whole = std::floor(time * kTicksPerSecond);
  return {static_cast<std::int64_t>(whole), static_cast<float>(time * kTicksPerSecond - whole)};
}

struct VariabilityRow {
  double start;
  double end;
  std::int64_t intervals;
  double mean_nn;
  double sdnn;
  double rmssd;
  double pnn50;
  double sd1;
  double sd2;
  double lf;
  double hf;
  double lf_hf;
  double quality;
};

auto collector(std::vector<VariabilityRow>& rows) {
  return [&rows](const hrv::Variability& v) {
    rows.push_back({seconds(v.start, kTicksPerSecond), seconds(v.end, kTicksPerSecond), v.intervals, v.mean_nn, v.sdnn,
                    v.rmssd, v.pnn50, v.sd1, v.sd2, v.lf, v.hf, v.lf_hf, v.quality});
  };
}

struct EpisodeRow {
  double start;
  double end;
};

auto collector(std::vector<EpisodeRow>& rows) {
  return [&rows](const hrv::FibrillationEpisode& episode) {
    rows.push_back({seconds(episode.start, kTicksPerSecond), seconds(episode.end, kTicksPerSecond)});
  };
}

// A stage that takes beats.
template <class Stage, class Row>
class BeatSeriesStream {
 public:
  BeatSeriesStream(float setting, const char* refusal) { require(stage_.configure(kTicksPerSecond, setting), refusal); }

  py::array push(const py::array_t<double>& times, const py::array_t<bool>& after_gap,
                 const py::array_t<double>& quality) {
    const auto time = times.unchecked<1>();
    const auto gap = after_gap.unchecked<1>();
    const auto trust = quality.unchecked<1>();
    std::vector<Row> rows;
    gate_.push(static_cast<std::size_t>(time.size()), [&] {
      for (py::ssize_t i = 0; i < time.size(); ++i) {
        stage_.push(instant(time(i)), gap(i), static_cast<float>(trust(i)), collector(rows));
      }
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<Row> rows;
    gate_.flush([&] { stage_.flush(collector(rows)); });
    return table(rows);
  }

  [[nodiscard]] const Stage& stage() const { return stage_; }

 private:
  Stage stage_;
  Gate gate_;
};

using VariabilityStream = BeatSeriesStream<hrv::VariabilityMeter, VariabilityRow>;
using FibrillationStream = BeatSeriesStream<hrv::FibrillationDetector, EpisodeRow>;

}  // namespace

void bind_variability(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(VariabilityRow, start, end, intervals, mean_nn, sdnn, rmssd, pnn50, sd1, sd2, lf, hf, lf_hf,
                       quality);
  py::class_<VariabilityStream>(module, "VariabilityMeter")
      .def(py::init([](float window) { return VariabilityStream(window, "window must be from 10 to 86400 seconds"); }))
      .def("push", &VariabilityStream::push)
      .def("flush", &VariabilityStream::flush);

  PYBIND11_NUMPY_DTYPE(EpisodeRow, start, end);
  py::class_<FibrillationStream>(module, "FibrillationDetector")
      .def(py::init([](float threshold) { return FibrillationStream(threshold, "threshold must be between 0 and 1"); }),
           py::arg("threshold") = hrv::FibrillationDetector::kThreshold)
      .def("push", &FibrillationStream::push)
      .def("flush", &FibrillationStream::flush)
      .def("active", [](const FibrillationStream& stream) { return stream.stage().active(); });
}

}  // namespace wbs::host
