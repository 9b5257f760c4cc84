#include <pybind11/stl.h>

#include <optional>
#include <vector>

#include "stream.hpp"
#include "wbs/care/alarm_monitor.hpp"

namespace wbs::host {
namespace {

struct AlarmRow {
  double time;
  double value;
  std::uint8_t kind;
  std::uint8_t priority;
  std::uint8_t reason;
  bool raised;
};

struct VfRow {
  double end;
  double height;
  double hz;
  double fill;
  bool lost;
  bool fibrillating;
};

struct AlarmRows final : care::AlarmListener {
  std::vector<AlarmRow> rows;

  void on_alarm(const care::AlarmEvent& event) override {
    rows.push_back({static_cast<double>(event.time) / 1000.0, event.value, static_cast<std::uint8_t>(event.kind),
                    static_cast<std::uint8_t>(event.priority), static_cast<std::uint8_t>(event.reason), event.raised});
  }
};

class AlarmStream {
 public:
  enum Input : std::uint8_t { kEcg, kPpg, kRed, kInfrared, kSpo2, kAcc, kReference, kInputs };

  AlarmStream(double fs, bool wrist, const std::array<float, 8>& limits, const std::array<float, 4>& curve) : fs_(fs) {
    config_.rate_hz = require_rate(fs, ppg::kLowestRateHz, "alarms");
    config_.site = wrist ? motion::Site::kWrist : motion::Site::kTrunk;
    config_.limits = {limits[0], limits[1], limits[2], limits[3], limits[4], limits[5], limits[6], limits[7]};
    config_.spo2_curve = curve;
    require(care::AlarmLogic().set_limits(config_.limits), "an alarm limit is out of its range");
    const std::size_t lead_count = config_.rate_hz < ecg::kLowestRateHz ? 0 : leads_.size();
    require(monitor_.configure(config_, {&oximeter_, lead_count, leads_.data(), detectors_.data()}),
            "curve must be finite and fall from a ratio of 0.5 to 1");
  }

  // The arrays have one length, at most four leads, and two or three axes.
  py::array push(const std::array<std::optional<py::array>, kInputs>& chunks, std::size_t frames) {
    std::array<std::optional<Samples>, kInputs> inputs;
    for (std::size_t i = 0; i < kInputs; ++i) {
      if (const auto& chunk = chunks[i]; chunk && inputs[i].emplace(*chunk).frames() != frames) {
        throw py::value_error("all signals must have the same number of samples, at the one rate fs");
      }
    }
    if (const auto& leads = inputs[kEcg]) check_leads(leads->channels());
    if (const auto& axes = inputs[kAcc]) check_axes(axes->channels());
    AlarmRows found;
    gate_.push(frames, [&] {
      for (std::size_t first = 0; first < frames; first += Samples::kBlock) {
        monitor_.push(read(inputs, first, std::min(Samples::kBlock, frames - first)), found);
      }
    });
    return table(found.rows);
  }

  py::array flush() {
    AlarmRows found;
    gate_.flush([&] { monitor_.flush(found); });
    return table(found.rows);
  }

 private:
  void check_leads(std::size_t leads) const {
    require_rate(fs_, ecg::kLowestRateHz, "ECG");
    if (leads > leads_.size())
      throw py::value_error("alarms take at most 4 ecg leads, one a column; choose among yours");
  }

  static void check_axes(std::size_t axes) {
    if (axes < 2 || axes > 3) throw py::value_error("acc must have two or three axes, one a column");
  }

  care::AlarmFrames read(const std::array<std::optional<Samples>, kInputs>& inputs, std::size_t first,
                         std::size_t count) {
    const auto column = [&](Input input, std::size_t channel, Block& block) -> const float* {
      const auto& samples = inputs[input];
      if (!samples || channel >= samples->channels()) return nullptr;
      samples->read_channel(channel, first, count, block.data());
      return block.data();
    };
    care::AlarmFrames frames;
    frames.count = count;
    for (std::size_t i = 0; i < leads_.size(); ++i) frames.ecg[i] = column(kEcg, i, ecg_[i]);
    frames.ppg = column(kPpg, 0, optical_[0]);
    frames.red = column(kRed, 0, optical_[1]);
    frames.infrared = column(kInfrared, 0, optical_[2]);
    frames.spo2 = column(kSpo2, 0, optical_[3]);
    frames.reference = column(kReference, 0, optical_[4]);
    if (const auto& acc = inputs[kAcc]) {
      acc->read_frames(first, count, acc_.data());
      frames.acc = acc_.data();
      frames.axes = acc->channels();
    }
    return frames;
  }

  double fs_;
  care::AlarmMonitorConfig config_;
  std::array<care::AlarmMonitor::Lead, care::kMaxAlarmLeads> leads_{};
  std::array<ecg::BeatDetector, care::kMaxAlarmLeads> detectors_{};
  ppg::Oximeter oximeter_;
  care::AlarmMonitor monitor_;
  std::array<Block, care::kMaxAlarmLeads> ecg_{};
  std::array<Block, 5> optical_{};
  std::array<float, 3 * Samples::kBlock> acc_{};
  Gate gate_;
};

// The detector's windows for one whole lead, to check them against the twin.
py::array vf_windows(const py::array& lead, double fs) {
  ecg::VfDetector detector;
  require(detector.configure(require_rate(fs, ecg::kLowestRateHz, "ECG")), "the rate is out of range");
  const Samples samples(lead);
  std::vector<VfRow> rows;
  Block block{};
  samples.for_each_block([&](std::size_t first, std::size_t count) {
    samples.read_channel(0, first, count, block.data());
    detector.push(block.data(), count, [&](const ecg::Wave& wave) {
      rows.push_back(
          {static_cast<double>(wave.end) / fs, wave.height, wave.hz, wave.fill, wave.lost, wave.fibrillating});
    });
  });
  return table(rows);
}

}  // namespace

void bind_alarms(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(AlarmRow, time, value, kind, priority, reason, raised);
  PYBIND11_NUMPY_DTYPE(VfRow, end, height, hz, fill, lost, fibrillating);
  py::class_<AlarmStream>(module, "Monitor")
      .def(py::init<double, bool, const std::array<float, 8>&, const std::array<float, 4>&>())
      .def("push", &AlarmStream::push)
      .def("flush", &AlarmStream::flush);
  module.def("vf_windows", &vf_windows);
}

}  // namespace wbs::host
