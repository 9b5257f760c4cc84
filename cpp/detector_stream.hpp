// Drives one event detector per channel, and collects their events in one table.
#pragma once

#include <cstdint>
#include <vector>

#include "stream.hpp"

namespace wbs::host {

// Detector has push(const float*, std::size_t, Sink<Event>) and flush(Sink<Event>).
// Row has `static Row from(const Event&, std::int32_t channel, double fs)`.
template <class Detector, class Row>
class DetectorStream {
 public:
  DetectorStream(const Detector& configured, double fs) : detectors_(1, configured), fs_(fs) {}

  py::array push(const py::array& chunk) {
    const Samples samples(chunk);
    require_steady_channels(channels_, samples.channels(), "the signal");
    std::vector<Row> rows;
    gate_.push(samples.frames(), [&] {
      if (detectors_.size() < channels_) detectors_.resize(channels_, Detector(detectors_.front()));
      Block block;
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        for (std::size_t channel = 0; channel < channels_; ++channel) {
          samples.read_channel(channel, first, count, block.data());
          detectors_[channel].push(block.data(), count, collector(rows, channel));
        }
      });
    });
    return table(rows);
  }

  py::array flush() {
    std::vector<Row> rows;
    gate_.flush([&] {
      for (std::size_t channel = 0; channel < channels_; ++channel) detectors_[channel].flush(collector(rows, channel));
    });
    return table(rows);
  }

  // The caller adds the constructor.
  static py::class_<DetectorStream> bind(py::module_& module, const char* name) {
    return py::class_<DetectorStream>(module, name)
        .def("push", &DetectorStream::push)
        .def("flush", &DetectorStream::flush);
  }

 private:
  auto collector(std::vector<Row>& rows, std::size_t channel) const {
    return [&rows, channel, this](const auto& event) {
      rows.push_back(Row::from(event, static_cast<std::int32_t>(channel), fs_));
    };
  }

  std::vector<Detector> detectors_;
  std::size_t channels_ = 0;
  double fs_;
  Gate gate_;
};

}  // namespace wbs::host
