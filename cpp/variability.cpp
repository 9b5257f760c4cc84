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

class VariabilityStream {
 public:
  explicit VariabilityStream(float window) {
    require(meter_.configure(kTicksPerSecond, window), "window must be from 10 to 86400 seconds");
  }

  py::array push(const py::array_t<double>& times, const py::array_t<bool>& after_gap,
                 const py::array_t<double>& quality) {
    const auto time = times.unchecked<1>();
    const auto gap = after_gap.unchecked<1>();
    const auto trust = quality.unchecked<1>();
    std::vector<VariabilityRow> rows;
    gate_.push(static_cast<std::size_t>(time.size()), [&] {
      for (py::ssize_t i = 0; i < time.size(); ++i) {
        meter_.push(instant(time(i)), gap(i), static_cast<float>(trust(i)), collector(rows));
      }
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<VariabilityRow> rows;
    gate_.flush([&] { meter_.flush(collector(rows)); });
    return table(rows);
  }

 private:
  hrv::VariabilityMeter meter_;
  Gate gate_;
};

}  // namespace

void bind_variability(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(VariabilityRow, start, end, intervals, mean_nn, sdnn, rmssd, pnn50, sd1, sd2, lf, hf, lf_hf,
                       quality);
  py::class_<VariabilityStream>(module, "VariabilityMeter")
      .def(py::init<float>())
      .def("push", &VariabilityStream::push)
      .def("flush", &VariabilityStream::flush);
}

}  // namespace wbs::host
