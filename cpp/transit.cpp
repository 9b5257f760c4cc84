#include <pybind11/stl.h>

#include <cmath>
#include <optional>
#include <vector>

#include "stream.hpp"
#include "wbs/bp/transit_meter.hpp"

namespace wbs::host {
namespace {

struct TransitRow {
  double start;
  double end;
  double pat;
  double pep;
  double ptt;
  double sa;
  double quality;
  std::int64_t channel;
};

// An averaged beat as (seconds after the R peak, value) rows.
template <class Stage>
py::array timed_wave(const typename Stage::Wave& wave) {
  py::array_t<double> rows({static_cast<py::ssize_t>(wave.size()), py::ssize_t{2}});
  double* out = rows.mutable_data();
  for (std::size_t i = 0; i < wave.size(); ++i) {
    out[2 * i] = static_cast<double>(Stage::kFirst + Stage::kStep * static_cast<float>(i));
    out[2 * i + 1] = static_cast<double>(wave[i]);
  }
  return std::move(rows);
}

class TransitStream {
 public:
  explicit TransitStream(double fs) : rate_hz_(require_rate(fs, ecg::kLowestRateHz, "ECG")) {}

  py::array push(const py::array& ecg_chunk, const py::array& ppg_chunk, const std::optional<py::array>& scg_chunk) {
    const Samples lead(ecg_chunk);
    const Samples pulse(ppg_chunk);
    require_same_length(lead, "ecg", pulse, "ppg");
    std::optional<Samples> chest;
    if (scg_chunk) require_same_length(lead, "ecg", chest.emplace(*scg_chunk), "scg");
    fix_channels(pulse.channels(), chest.has_value());

    std::vector<TransitRow> rows;
    gate_.push(lead.frames(), [&] {
      lead.for_each_block([&](std::size_t first, std::size_t count) {
        lead.read_channel(0, first, count, ecg_.data());
        pulse.read_frames(first, count, ppg_.data());
        if (chest) chest->read_channel(0, first, count, scg_.data());
        meter_.push(ecg_.data(), ppg_.data(), scg_.data(), count, [&](const bp::Transit& w) { collect(w, rows); });
      });
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<TransitRow> rows;
    gate_.flush([&] {
      if (ppg_channels_ > 0) meter_.flush([&](const bp::Transit& window) { collect(window, rows); });
    });
    return table(rows);
  }

  [[nodiscard]] py::tuple clearest() const {
    return py::make_tuple(clearest_end_, timed_wave<bp::PulseArrival>(clearest_pulse_),
                          timed_wave<bp::AorticOpening>(clearest_scg_));
  }

 private:
  void fix_channels(std::size_t ppg_channels, bool has_scg) {
    if (ppg_channels_ == 0) {
      require(meter_.configure({rate_hz_, ppg_channels, has_scg}),
              "transit times take at most 4 ppg channels, one a column; choose among yours");
      has_scg_ = has_scg;
    }
    require_steady_channels(ppg_channels_, ppg_channels, "ppg");
    if (has_scg != has_scg_) {
      throw py::value_error("scg must come with every chunk or with none; give NaN where it is missing");
    }
  }

  void collect(const bp::Transit& window, std::vector<TransitRow>& rows) {
    const auto end = static_cast<double>(window.end_seconds);
    rows.push_back({end - bp::Transit::kWindowSeconds, end, window.pat, window.pep, window.ptt, window.sa,
                    window.quality, static_cast<std::int64_t>(window.channel)});
    const float clarity = window.quality + (std::isnan(window.ptt) ? 0.0F : 1.0F);
    if (std::isnan(window.pat) || clarity <= clarity_) return;
    clarity_ = clarity;
    clearest_end_ = end;
    clearest_pulse_ = meter_.averaged_pulse();
    clearest_scg_ = meter_.averaged_scg();
  }

  float rate_hz_;
  std::size_t ppg_channels_ = 0;
  bool has_scg_ = false;
  Block ecg_{};
  Block scg_{};
  std::array<float, Samples::kBlock * bp::TransitMeter::kMaxPpgChannels> ppg_{};
  bp::TransitMeter meter_;
  Gate gate_;

  float clarity_ = 0.0F;
  double clearest_end_ = 0.0;
  bp::PulseArrival::Wave clearest_pulse_{};
  bp::AorticOpening::Wave clearest_scg_{};
};

}  // namespace

void bind_transit(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(TransitRow, start, end, pat, pep, ptt, sa, quality, channel);
  py::class_<TransitStream>(module, "Meter")
      .def(py::init<double>())
      .def("push", &TransitStream::push)
      .def("flush", &TransitStream::flush)
      .def("clearest", &TransitStream::clearest);
}

}  // namespace wbs::host
