#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <vector>

#include "stream.hpp"
#include "wbs/ppg/breathing.hpp"
#include "wbs/ppg/desaturation.hpp"
#include "wbs/ppg/second_derivative.hpp"

namespace wbs::host {
namespace {

struct BreathingRateRow {
  double start, end, per_min, quality;
};

struct BreathingPauseRow {
  double start, end;
};

struct SecondDerivativeRow {
  double start, end, a, b, c, d, e, b_a, aging_index, quality;
};

struct DesaturationRow {
  double start, end, baseline, nadir;
};

// Gives the monitor's rates or its pauses, according to Row.
template <class Row>
class BreathingStage {
 public:
  Status configure(float rate_hz) { return monitor_.configure({rate_hz}); }

  // No samples mean the end.
  void run(ppg::PulseDetector& detector, const float* samples, std::size_t count, double fs, std::vector<Row>& rows) {
    const auto on_rate = [&](const ppg::BreathingRate& rate) {
      if constexpr (std::is_same_v<Row, BreathingRateRow>) {
        rows.push_back({seconds({rate.start}, fs), seconds({rate.end}, fs), rate.per_min, rate.quality});
      }
    };
    const auto on_pause = [&](const ppg::BreathingPause& pause) {
      if constexpr (std::is_same_v<Row, BreathingPauseRow>) {
        rows.push_back({seconds({pause.start}, fs), seconds({pause.end}, fs)});
      }
    };
    const ppg::BreathingMonitor::Sinks sinks{on_rate, on_pause};
    const auto on_pulse = [&](const ppg::Pulse& pulse) { monitor_.push(pulse, sinks); };
    samples_ += static_cast<std::int64_t>(count);
    if (count == 0) {
      detector.flush(on_pulse);
      monitor_.flush(samples_, sinks);
    } else {
      detector.push(samples, count, on_pulse);
      monitor_.advance(samples_, sinks);
    }
  }

 private:
  ppg::BreathingMonitor monitor_;
  std::int64_t samples_ = 0;
};

template <class Row>
class SecondDerivativeStage {
 public:
  Status configure(float rate_hz) { return meter_.configure({rate_hz}); }

  // No samples mean the end.
  void run(ppg::PulseDetector& detector, const float* samples, std::size_t count, double fs, std::vector<Row>& rows) {
    const auto on_window = [&](const ppg::SecondDerivative& waves) {
      rows.push_back({seconds({waves.start}, fs), seconds({waves.end}, fs), waves.a, waves.b, waves.c, waves.d, waves.e,
                      waves.b_over_a(), waves.aging_index(), waves.quality});
    };
    const auto on_pulse = [&](const ppg::Pulse& pulse) { meter_.add(pulse, on_window); };
    for (std::size_t first = 0; first < count; first += meter_.longest_block()) {
      const std::size_t taken = std::min(meter_.longest_block(), count - first);
      meter_.push(samples + first, taken, on_window);
      detector.push(samples + first, taken, on_pulse);
    }
    if (count > 0) return;
    detector.flush(on_pulse);
    meter_.flush(on_window);
  }

 private:
  ppg::SecondDerivativeMeter meter_;
};

// One PPG channel, through a pulse detector, into a stage that takes its pulses.
template <template <class> class Stage, class Row>
class PulseFedStream {
 public:
  explicit PulseFedStream(double fs) : fs_(fs) {
    const float rate_hz = require_rate(fs, ppg::kLowestRateHz, "PPG");
    require(detector_.configure({rate_hz}), "the pulse detector refused its rate");
    require(stage_.configure(rate_hz), "the stage refused its rate");
  }

  py::array push(const py::array& chunk) {
    const Samples samples(chunk);
    std::vector<Row> rows;
    gate_.push(samples.frames(), [&] {
      Block block;
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        samples.read_channel(0, first, count, block.data());
        stage_.run(detector_, block.data(), count, fs_, rows);
      });
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<Row> rows;
    gate_.flush([&] { stage_.run(detector_, nullptr, 0, fs_, rows); });
    return table(rows);
  }

  static void bind(py::module_& module, const char* name) {
    py::class_<PulseFedStream>(module, name)
        .def(py::init<double>())
        .def("push", &PulseFedStream::push)
        .def("flush", &PulseFedStream::flush);
  }

 private:
  ppg::PulseDetector detector_;
  Stage<Row> stage_;
  double fs_;
  Gate gate_;
};

class DesaturationStream {
 public:
  explicit DesaturationStream(float drop) {
    require(detector_.configure({drop}), "drop must be from 2 to 20 percentage points");
  }

  py::array push(const py::array& chunk, const py::array_t<double, py::array::c_style | py::array::forcecast>& times) {
    const Samples percents(chunk);
    require_same_length(percents, "spo2", Samples(times), "times");
    const double* time = times.data();
    std::vector<DesaturationRow> rows;
    gate_.push(percents.frames(), [&] {
      double latest = latest_;
      for (std::size_t i = 0; i < percents.frames(); latest = time[i++]) {
        if (!(time[i] >= latest && std::abs(time[i]) < 1e12)) {
          throw py::value_error("times must be finite seconds that never run backward");
        }
      }
      latest_ = latest;
      Block block;
      percents.for_each_block([&](std::size_t first, std::size_t count) {
        percents.read_channel(0, first, count, block.data());
        for (std::size_t i = 0; i < count; ++i) {
          detector_.push(std::llround(1000.0 * time[first + i]), block[i], Collector{rows});
        }
      });
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<DesaturationRow> rows;
    gate_.flush([&] { detector_.flush(Collector{rows}); });
    return table(rows);
  }

  [[nodiscard]] py::tuple totals() const {
    const ppg::DesaturationTotals& sums = detector_.totals();
    return py::make_tuple(sums.index(), in_seconds(sums.measured), in_seconds(sums.below_90));
  }

 private:
  static double in_seconds(Milliseconds time) { return static_cast<double>(time) / 1000.0; }

  struct Collector {
    std::vector<DesaturationRow>& rows;

    void operator()(const ppg::Desaturation& event) const {
      rows.push_back({in_seconds(event.start), in_seconds(event.end), event.baseline, event.nadir});
    }
  };

  ppg::DesaturationDetector detector_;
  double latest_ = -std::numeric_limits<double>::infinity();
  Gate gate_;
};

}  // namespace

void bind_breathing(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(BreathingRateRow, start, end, per_min, quality);
  PYBIND11_NUMPY_DTYPE(BreathingPauseRow, start, end);
  PYBIND11_NUMPY_DTYPE(SecondDerivativeRow, start, end, a, b, c, d, e, b_a, aging_index, quality);
  PYBIND11_NUMPY_DTYPE(DesaturationRow, start, end, baseline, nadir);

  PulseFedStream<BreathingStage, BreathingRateRow>::bind(module, "RespirationMeter");
  PulseFedStream<BreathingStage, BreathingPauseRow>::bind(module, "BreathingPauseDetector");
  PulseFedStream<SecondDerivativeStage, SecondDerivativeRow>::bind(module, "SecondDerivativeMeter");
  py::class_<DesaturationStream>(module, "DesaturationDetector")
      .def(py::init<float>())
      .def("push", &DesaturationStream::push)
      .def("flush", &DesaturationStream::flush)
      .def("totals", &DesaturationStream::totals);
}

}  // namespace wbs::host
