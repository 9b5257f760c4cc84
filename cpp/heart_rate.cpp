#include "wbs/ppg/heart_rate.hpp"

#include <pybind11/stl.h>

#include <optional>
#include <vector>

#include "stream.hpp"

namespace wbs::host {
namespace {

struct HeartRateRow {
  double start;
  double end;
  double bpm;
  double quality;
};

class HeartRateStream {
 public:
  explicit HeartRateStream(double fs) : rate_hz_(require_rate(fs, ppg::HeartRateTracker::kLowestRateHz, "PPG")) {}

  py::array push(const py::array& ppg_chunk, const std::optional<py::array>& motion_chunk) {
    const Samples pulse(ppg_chunk);
    std::optional<Samples> motion;
    if (motion_chunk) require_same_length(pulse, "ppg", motion.emplace(*motion_chunk), "motion");
    fix_channels(pulse.channels(), motion ? motion->channels() : 0);

    std::vector<HeartRateRow> rows;
    const auto collect = [&rows](const ppg::HeartRate& window) {
      const auto end = static_cast<double>(window.end_seconds);
      rows.push_back({end - ppg::HeartRate::kWindowSeconds, end, window.bpm, window.quality});
    };
    gate_.push(pulse.frames(), [&] {
      pulse.for_each_block([&](std::size_t first, std::size_t count) {
        pulse.read_frames(first, count, ppg_frames_.data());
        if (motion) motion->read_frames(first, count, motion_frames_.data());
        tracker_.push(ppg_frames_.data(), motion_frames_.data(), count, collect);
      });
    });
    return table(rows);
  }

  py::array flush() {
    gate_.flush([] {});
    return table(std::vector<HeartRateRow>{});
  }

 private:
  void fix_channels(std::size_t ppg_channels, std::size_t motion_channels) {
    if (ppg_channels_ == 0) {
      require(tracker_.configure({rate_hz_, ppg_channels, motion_channels}),
              "heart rate takes at most 4 ppg channels and 3 motion channels, one a column; choose among yours");
      motion_channels_ = motion_channels;
    }
    require_steady_channels(ppg_channels_, ppg_channels, "ppg");
    if ((motion_channels == 0) != (motion_channels_ == 0)) {
      throw py::value_error("motion must come with every chunk or with none; give NaN where it is missing");
    }
    require_steady_channels(motion_channels_, motion_channels, "motion");
  }

  float rate_hz_;
  std::size_t ppg_channels_ = 0;
  std::size_t motion_channels_ = 0;
  std::array<float, Samples::kBlock * ppg::heart_rate::kMaxPpgChannels> ppg_frames_{};
  std::array<float, Samples::kBlock * ppg::heart_rate::kMaxMotionChannels> motion_frames_{};
  ppg::HeartRateTracker tracker_;
  Gate gate_;
};

}  // namespace

void bind_heart_rate(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(HeartRateRow, start, end, bpm, quality);
  py::class_<HeartRateStream>(module, "Tracker")
      .def(py::init<double>())
      .def("push", &HeartRateStream::push)
      .def("flush", &HeartRateStream::flush);
}

}  // namespace wbs::host
