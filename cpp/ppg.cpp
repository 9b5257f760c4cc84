#include <pybind11/stl.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "detector_stream.hpp"
#include "stream.hpp"
#include "wbs/ppg/ambient.hpp"
#include "wbs/ppg/motion_canceler.hpp"
#include "wbs/ppg/motion_detector.hpp"
#include "wbs/ppg/oximeter.hpp"
#include "wbs/ppg/pulse_detector.hpp"

namespace wbs::host {
namespace {

// Packed, as NumPy packs a table when it joins two, so that a chunk and a whole have the same dtype.
#pragma pack(push, 1)
struct PulseRow {
  double time, foot, interval, amplitude, quality;
  std::int64_t channel;

  static PulseRow from(const ppg::Pulse& pulse, std::int32_t channel, double fs) {
    return {seconds(pulse.peak, fs), seconds(pulse.foot, fs), pulse.interval, pulse.amplitude, pulse.quality, channel};
  }
};

struct SaturationRow {
  double start, end, percent, ratio, quality;
  bool swapped;
};

struct MotionRow {
  double start, end, level;
  bool moving;
};
#pragma pack(pop)

using PulseStream = DetectorStream<ppg::PulseDetector, PulseRow>;
using ReferenceBlock = std::array<float, Samples::kBlock * ppg::MotionReference::kMaxChannels>;

float require_ppg_rate(double fs) { return require_rate(fs, ppg::kLowestRateHz, "PPG"); }

ppg::Polarity polarity_named(const std::string& name) {
  if (name == "auto") return ppg::Polarity::kAuto;
  if (name == "up") return ppg::Polarity::kUp;
  if (name == "down") return ppg::Polarity::kDown;
  throw py::value_error("polarity must be 'auto', 'up' or 'down', not '" + name + "'");
}

PulseStream make_pulse_stream(double fs, const std::string& polarity) {
  ppg::PulseDetector detector;
  require(detector.configure({require_ppg_rate(fs), polarity_named(polarity)}),
          "the pulse detector refused its settings");
  return {detector, fs};
}

class OximeterStream {
 public:
  OximeterStream(double fs, const std::vector<float>& curve) : fs_(fs) {
    const char* rule = "curve must be 2 to 4 finite coefficients, the constant first, that fall as the ratio rises";
    ppg::OximeterConfig config{require_ppg_rate(fs), {}};
    if (curve.size() > config.curve.size()) throw py::value_error(rule);
    std::copy(curve.begin(), curve.end(), config.curve.begin());
    require(oximeter_.configure(config), rule);
  }

  py::array push(const py::array& red_chunk, const py::array& ir_chunk) {
    const Samples red(red_chunk);
    const Samples ir(ir_chunk);
    require_same_length(red, "red", ir, "ir");
    std::vector<SaturationRow> rows;
    gate_.push(red.frames(), [&] {
      Block red_block;
      Block ir_block;
      red.for_each_block([&](std::size_t first, std::size_t count) {
        red.read_channel(0, first, count, red_block.data());
        ir.read_channel(0, first, count, ir_block.data());
        oximeter_.push(red_block.data(), ir_block.data(), count, [&](const ppg::Saturation& window) {
          rows.push_back({seconds({window.start}, fs_), seconds({window.end}, fs_), window.percent, window.ratio,
                          window.quality, window.swapped});
        });
      });
    });
    return table(rows);
  }

  py::array flush() {
    gate_.flush([] {});
    return table(std::vector<SaturationRow>());
  }

 private:
  ppg::Oximeter oximeter_;
  double fs_;
  Gate gate_;
};

// A stage that is checked at once, and configured for good when the first chunk shows the reference's channels.
template <class Stage>
class ReferenceStage {
 public:
  ReferenceStage(double fs, std::optional<float> threshold) : config_{require_ppg_rate(fs), 1, threshold} {
    configure();
  }

  Stage& fit(const Samples& reference) {
    if (channels_ == 0) {
      config_.channels = reference.channels();
      configure();
    }
    require_steady_channels(channels_, reference.channels(), "motion");
    return stage_;
  }

 private:
  void configure() {
    const Status status = stage_.configure(config_);
    require(status, status == Status::kOverCapacity
                        ? "motion must have 1 channel (a photodiode), or 2 or 3 (an accelerometer)"
                        : "threshold must be a finite number above 0");
  }

  ppg::MotionConfig config_;
  std::size_t channels_ = 0;
  Stage stage_;
};

class MotionStream {
 public:
  MotionStream(double fs, std::optional<float> threshold) : detector_(fs, threshold), fs_(fs) {}

  py::array push(const py::array& chunk) {
    const Samples reference(chunk);
    ppg::MotionDetector& detector = detector_.fit(reference);
    std::vector<MotionRow> rows;
    gate_.push(reference.frames(), [&] {
      ReferenceBlock frames;
      reference.for_each_block([&](std::size_t first, std::size_t count) {
        reference.read_frames(first, count, frames.data());
        detector.push(frames.data(), count, [&](const ppg::Motion& window) {
          rows.push_back({seconds({window.start}, fs_), seconds({window.end}, fs_), window.level, window.moving});
        });
      });
    });
    return table(rows);
  }

  py::array flush() {
    gate_.flush([] {});
    return table(std::vector<MotionRow>());
  }

 private:
  ReferenceStage<ppg::MotionDetector> detector_;
  double fs_;
  Gate gate_;
};

class CancelerStream {
 public:
  CancelerStream(double fs, std::optional<float> threshold) : fresh_(fs, threshold) {}

  py::array push(const py::array& chunk, const py::array& reference_chunk) {
    const Samples samples(chunk);
    const Samples reference(reference_chunk);
    require_same_length(samples, "ppg", reference, "motion");
    const ppg::MotionCanceler& fresh = fresh_.fit(reference);
    require_steady_channels(channels_, samples.channels(), "ppg");
    auto result = shaped_like(chunk);
    float* out = result.mutable_data();
    gate_.push(samples.frames(), [&] {
      cancelers_.resize(channels_, fresh);
      Block block;
      ReferenceBlock frames;
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        reference.read_frames(first, count, frames.data());
        for (std::size_t channel = 0; channel < channels_; ++channel) {
          samples.read_channel(channel, first, count, block.data());
          for (std::size_t i = 0; i < count; ++i) {
            out[(first + i) * channels_ + channel] =
                cancelers_[channel].step(block[i], &frames[i * reference.channels()]);
          }
        }
      });
    });
    return std::move(result);
  }

 private:
  ReferenceStage<ppg::MotionCanceler> fresh_;
  std::vector<ppg::MotionCanceler> cancelers_;
  std::size_t channels_ = 0;
  Gate gate_;
};

py::array subtract_ambient(const py::array& lit_array, const py::array& dark_array) {
  const Samples lit(lit_array);
  const Samples dark(dark_array);
  require_same_length(lit, "ppg", dark, "ambient");
  if (dark.channels() != 1 && dark.channels() != lit.channels()) {
    throw py::value_error("ambient must have one channel, or as many as ppg");
  }
  auto result = shaped_like(lit_array);
  float* out = result.mutable_data();
  Gate().push(lit.frames(), [&] {
    Block on;
    Block off;
    lit.for_each_block([&](std::size_t first, std::size_t count) {
      for (std::size_t channel = 0; channel < lit.channels(); ++channel) {
        lit.read_channel(channel, first, count, on.data());
        dark.read_channel(channel % dark.channels(), first, count, off.data());
        for (std::size_t i = 0; i < count; ++i) {
          out[(first + i) * lit.channels() + channel] = ppg::subtract_ambient(on[i], off[i]);
        }
      }
    });
  });
  return std::move(result);
}

}  // namespace

void bind_ppg(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(PulseRow, time, foot, interval, amplitude, quality, channel);
  PYBIND11_NUMPY_DTYPE(SaturationRow, start, end, percent, ratio, quality, swapped);
  PYBIND11_NUMPY_DTYPE(MotionRow, start, end, level, moving);

  PulseStream::bind(module, "PulseDetector").def(py::init(&make_pulse_stream));
  py::class_<OximeterStream>(module, "Oximeter")
      .def(py::init<double, const std::vector<float>&>())
      .def("push", &OximeterStream::push)
      .def("flush", &OximeterStream::flush);
  py::class_<MotionStream>(module, "MotionDetector")
      .def(py::init<double, std::optional<float>>())
      .def("push", &MotionStream::push)
      .def("flush", &MotionStream::flush);
  py::class_<CancelerStream>(module, "MotionCanceler")
      .def(py::init<double, std::optional<float>>())
      .def("push", &CancelerStream::push);
  module.def("subtract_ambient", &subtract_ambient);
}

}  // namespace wbs::host
