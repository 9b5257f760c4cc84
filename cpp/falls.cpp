#include "wbs/motion/falls.hpp"

#include <vector>

#include "stream.hpp"

namespace wbs::host {
namespace {

struct FallRow {
  double time;
  double peak;
  double quality;
};

class FallStream {
 public:
  FallStream(double fs, bool at_wrist) : fs_(fs) {
    const float rate_hz = require_rate(fs, motion::FallDetector::kLowestRateHz, "acceleration");
    require(detector_.configure({rate_hz, at_wrist ? motion::Site::kWrist : motion::Site::kTrunk}),
            "the fall detector refuses these settings");
  }

  py::array push(const py::array& chunk) {
    const Samples acc(chunk);
    if (acc.frames() > 0 && acc.channels() != 3) {
      throw py::value_error("acc must have the shape (n, 3): finding falls takes all three axes");
    }
    std::vector<FallRow> rows;
    gate_.push(acc.frames(), [&] {
      acc.for_each_block([&](std::size_t first, std::size_t count) {
        acc.read_frames(first, count, frames_.data());
        detector_.push(frames_.data(), count, [&](const motion::Fall& fall) { rows.push_back(row(fall)); });
      });
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<FallRow> rows;
    gate_.flush([&] { detector_.flush([&](const motion::Fall& fall) { rows.push_back(row(fall)); }); });
    return table(rows);
  }

 private:
  [[nodiscard]] FallRow row(const motion::Fall& fall) const {
    return {seconds(fall.time, fs_), fall.peak, fall.quality};
  }

  double fs_;
  std::array<float, Samples::kBlock * 3> frames_{};
  motion::FallDetector detector_;
  Gate gate_;
};

}  // namespace

void bind_falls(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(FallRow, time, peak, quality);
  py::class_<FallStream>(module, "Detector")
      .def(py::init<double, bool>())
      .def("push", &FallStream::push)
      .def("flush", &FallStream::flush);
}

}  // namespace wbs::host
