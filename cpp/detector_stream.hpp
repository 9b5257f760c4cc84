// Drives one event detector per channel, and collects their events in one table.
#pragma once

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <vector>

#include "stream.hpp"

namespace wbs::host {

// Detector has push(const float*, std::size_t, Sink<Event>) and flush(Sink<Event>).
// Row has a `channel`, and `static Row from(const Event&, std::int32_t channel, double fs)`.
template <class Detector, class Row>
class DetectorStream {
 public:
  DetectorStream(const Detector& configured, double fs) : detectors_(1, configured), fs_(fs) {}

  py::array push(const py::array& chunk) { return table(pushed(chunk)); }

  py::array flush() {
    std::vector<Row> rows;
    add_last_rows(rows);
    return table(rows);
  }

  // The rows of push(chunk) and flush() in one table, ordered by channel and within a channel by time.
  py::array finish(const py::array& chunk) {
    std::vector<Row> rows = pushed(chunk);
    add_last_rows(rows);
    std::vector<std::size_t> places(channels_ + 1);
    for (const Row& row : rows) ++places[static_cast<std::size_t>(row.channel) + 1];
    std::partial_sum(places.begin(), places.end(), places.begin());
    py::array_t<Row> result(static_cast<py::ssize_t>(rows.size()));
    Row* sorted = result.mutable_data();
    for (const Row& row : rows) sorted[places[static_cast<std::size_t>(row.channel)]++] = row;
    return std::move(result);
  }

  // The caller adds the constructor.
  static py::class_<DetectorStream> bind(py::module_& module, const char* name) {
    return py::class_<DetectorStream>(module, name)
        .def("push", &DetectorStream::push)
        .def("flush", &DetectorStream::flush)
        .def("finish", &DetectorStream::finish);
  }

 private:
  // Frames that stay in the first-level cache while each channel is picked out of them.
  static constexpr std::size_t kTile = 128;

  std::vector<Row> pushed(const py::array& chunk) {
    const Samples samples(chunk);
    require_steady_channels(channels_, samples.channels(), "the signal");
    const bool side_by_side = channels_ > 1 && std::abs(chunk.strides(1)) < std::abs(chunk.strides(0));
    std::vector<Row> rows;
    gate_.push(samples.frames(), [&] {
      if (detectors_.size() < channels_) detectors_.resize(channels_, Detector(detectors_.front()));
      if (side_by_side) {
        push_side_by_side(samples, rows);
      } else {
        for (std::size_t channel = 0; channel < channels_; ++channel) push_alone(samples, channel, rows);
      }
    });
    return rows;
  }

  void push_alone(const Samples& samples, std::size_t channel, std::vector<Row>& rows) {
    Block block;
    samples.for_each_block([&](std::size_t first, std::size_t count) {
      samples.read_channel(channel, first, count, block.data());
      detectors_[channel].push(block.data(), count, collector(rows, channel));
    });
  }

  // Channels that share their cache lines are read together, so that memory is read once.
  void push_side_by_side(const Samples& samples, std::vector<Row>& rows) {
    blocks_.resize(channels_);
    samples.for_each_block([&](std::size_t first, std::size_t count) {
      for (std::size_t done = 0; done < count; done += kTile) {
        for (std::size_t channel = 0; channel < channels_; ++channel) {
          samples.read_channel(channel, first + done, std::min(kTile, count - done), &blocks_[channel][done]);
        }
      }
      for (std::size_t channel = 0; channel < channels_; ++channel) {
        detectors_[channel].push(blocks_[channel].data(), count, collector(rows, channel));
      }
    });
  }

  void add_last_rows(std::vector<Row>& rows) {
    gate_.flush([&] {
      for (std::size_t channel = 0; channel < channels_; ++channel) detectors_[channel].flush(collector(rows, channel));
    });
  }

  auto collector(std::vector<Row>& rows, std::size_t channel) const {
    return [&rows, channel, this](const auto& event) {
      rows.push_back(Row::from(event, static_cast<std::int32_t>(channel), fs_));
    };
  }

  std::vector<Detector> detectors_;
  std::vector<Block> blocks_;
  std::size_t channels_ = 0;
  double fs_;
  Gate gate_;
};

}  // namespace wbs::host
