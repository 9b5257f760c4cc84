#include <vector>

#include "stream.hpp"
#include "wbs/bp/oscillometer.hpp"

namespace wbs::host {
namespace {

struct CuffBeatRow {
  double time;
  double pressure;
  double amplitude;
  double fitted;
  bool used;
};

// Copies each reading with its beats, which the core soon overwrites.
class CuffReadings {
 public:
  explicit CuffReadings(double fs) : fs_(fs) {}

  void add(const bp::CuffReading& reading) {
    Item& item =
        items_.emplace_back(Item{seconds(reading.start, fs_), seconds(reading.end, fs_), reading.estimate, {}});
    for (const bp::CuffBeat& beat : *reading.envelope) {
      item.beats.push_back(
          {item.start + static_cast<double>(beat.time), beat.pressure, beat.amplitude, beat.fitted, beat.used});
    }
  }

  [[nodiscard]] py::list list() const {
    py::list result;
    for (const Item& item : items_) {
      const bp::CuffEstimate& e = item.estimate;
      result.append(py::make_tuple(static_cast<int>(e.failure), e.systolic, e.diastolic, e.mean, e.pulse, e.irregular,
                                   e.quality, item.start, item.end, table(item.beats)));
    }
    return result;
  }

 private:
  struct Item {
    double start;
    double end;
    bp::CuffEstimate estimate;
    std::vector<CuffBeatRow> beats;
  };

  double fs_;
  std::vector<Item> items_;
};

class OscillometerStream {
 public:
  OscillometerStream(double fs, float systolic_ratio, float diastolic_ratio) : fs_(fs) {
    const float rate_hz = require_rate(fs, bp::Oscillometer::kLowestRateHz, "cuff pressure");
    require(meter_.configure(rate_hz, {systolic_ratio, diastolic_ratio}),
            "systolic_ratio and diastolic_ratio must each be from 0.2 to 0.85");
  }

  py::list push(const py::array& chunk) {
    const Samples cuff(chunk);
    CuffReadings readings(fs_);
    gate_.push(cuff.frames(), [&] {
      cuff.for_each_block([&](std::size_t first, std::size_t count) {
        cuff.read_channel(0, first, count, block_.data());
        meter_.push(block_.data(), count, [&](const bp::CuffReading& reading) { readings.add(reading); });
      });
    });
    return readings.list();
  }

  py::list flush() {
    CuffReadings readings(fs_);
    gate_.flush([&] { meter_.flush([&](const bp::CuffReading& reading) { readings.add(reading); }); });
    return readings.list();
  }

  [[nodiscard]] bool diastolic_passed() const { return meter_.so_far().diastolic_passed; }

 private:
  double fs_;
  Block block_{};
  bp::Oscillometer meter_;
  Gate gate_;
};

}  // namespace

void bind_oscillometry(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(CuffBeatRow, time, pressure, amplitude, fitted, used);
  module.def("no_beats", [] { return table(std::vector<CuffBeatRow>{}); });
  py::class_<OscillometerStream>(module, "Oscillometer")
      .def(py::init<double, float, float>())
      .def("push", &OscillometerStream::push)
      .def("flush", &OscillometerStream::flush)
      .def("diastolic_passed", &OscillometerStream::diastolic_passed);
}

}  // namespace wbs::host
