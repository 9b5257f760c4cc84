#include "wbs/motion/activity.hpp"

#include <pybind11/stl.h>

#include <memory>
#include <vector>

#include "stream.hpp"
#include "wbs/motion/posture.hpp"
#include "wbs/motion/rest.hpp"
#include "wbs/motion/wear.hpp"

namespace wbs::host {
namespace {

struct ActivityRow {
  double start;
  double end;
  double level;
  double cadence;
  bool aerobic;
};

struct PostureRow {
  double start;
  double end;
  double vertical;
  bool upright;
  bool lying;
};

struct RestRow {
  double start;
  double end;
  double excess;
  bool still;
  bool rested;
};

ActivityRow body_row(double start, double end, const motion::Activity& window) {
  return {start, end, window.level, window.cadence, window.aerobic};
}
PostureRow body_row(double start, double end, const motion::Posture& window) {
  return {start, end, window.vertical, window.upright, window.lying};
}
RestRow body_row(double start, double end, const motion::Rest& window) {
  return {start, end, window.excess, window.still, window.rested};
}

// A stage that gives windows from two or three axes. The first samples fix their number.
template <class Stage, class Config, class Window>
class BodyStream {
 public:
  BodyStream(double fs, const Config& config) : fs_(fs), config_(config) {
    config_.rate_hz = require_rate(fs, Stage::kLowestRateHz, "acceleration");
    configure();
  }

  py::array push(const py::array& chunk) {
    const Samples acc(chunk);
    std::vector<Row> rows;
    if (acc.frames() > 0) fix_axes(acc.channels());
    const auto collect = [&](const Window& window) {
      rows.push_back(body_row(seconds({window.start}, fs_), seconds({window.end}, fs_), window));
    };
    gate_.push(acc.frames(), [&] {
      acc.for_each_block([&](std::size_t first, std::size_t count) {
        acc.read_frames(first, count, frames_.data());
        stage_.push(frames_.data(), count, collect);
      });
    });
    return table(rows);
  }

  py::array flush() {
    gate_.flush([] {});
    return table(std::vector<Row>{});
  }

 private:
  using Row = decltype(body_row(0, 0, Window{}));

  void configure() { require(stage_.configure(config_), "a setting is out of range"); }

  void fix_axes(std::size_t axes) {
    if (axes != 2 && axes != 3) throw py::value_error("acc must have the shape (n, 2) or (n, 3): one column per axis");
    if (axes_ == 0) {
      config_.axes = axes;
      configure();
    }
    require_steady_channels(axes_, axes, "acc");
  }

  double fs_;
  Config config_;
  std::size_t axes_ = 0;
  std::array<float, Samples::kBlock * 3> frames_{};
  Stage stage_;
  Gate gate_;
};

using ActivityStream = BodyStream<motion::ActivityMeter, motion::ActivityConfig, motion::Activity>;
using PostureStream = BodyStream<motion::PostureDetector, motion::PostureConfig, motion::Posture>;
using RestStream = BodyStream<motion::RestDetector, motion::RestConfig, motion::Rest>;

template <class Stream>
py::class_<Stream> bind_body_stream(py::module_& module, const char* name) {
  return py::class_<Stream>(module, name).def("push", &Stream::push).def("flush", &Stream::flush);
}

}  // namespace

void bind_activity(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(ActivityRow, start, end, level, cadence, aerobic);
  PYBIND11_NUMPY_DTYPE(PostureRow, start, end, vertical, upright, lying);
  PYBIND11_NUMPY_DTYPE(RestRow, start, end, excess, still, rested);
  bind_body_stream<ActivityStream>(module, "ActivityMeter").def(py::init([](double fs) {
    return std::make_unique<ActivityStream>(fs, motion::ActivityConfig{});
  }));
  bind_body_stream<PostureStream>(module, "PostureDetector").def(py::init([](double fs, motion::Acceleration upright) {
    return std::make_unique<PostureStream>(fs, motion::PostureConfig{0.0F, 3, upright});
  }));
  bind_body_stream<RestStream>(module, "RestDetector").def(py::init([](double fs, float quiescent_g) {
    return std::make_unique<RestStream>(fs, motion::RestConfig{0.0F, 3, quiescent_g});
  }));
  py::class_<motion::WearMonitor>(module, "WearMonitor")
      .def(py::init<>())
      .def("update", [](motion::WearMonitor& monitor, Milliseconds now, float level, float celsius, int vitals) {
        return static_cast<int>(monitor.update(now, {level, celsius, static_cast<motion::Vitals>(vitals)}));
      });
}

}  // namespace wbs::host
