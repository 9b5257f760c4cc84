// Drives one event detector per channel, and collects their events in one table.
#pragma once

#include <algorithm>
#include <cstdint>
#include <future>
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

  py::array push(const py::array& chunk) {
    const Samples samples(chunk);
    std::vector<Row> rows;
    take(samples, [&] { rows = pushed(samples, 0, channels_); });
    return table(rows);
  }

  py::array flush() {
    std::vector<Row> rows;
    add_last_rows(rows);
    return table(rows);
  }

  // The rows of push(chunk) and flush() in one table, ordered by channel and within a channel by time.
  // A long chunk's channels are shared out among at most `threads` threads, which changes no row.
  py::array finish(const py::array& chunk, std::size_t threads) {
    const Samples samples(chunk);
    Parts parts;
    take(samples, [&] { parts = pushed_in_shares(samples, threads); });
    add_last_rows(parts.emplace_back());
    return table_by_channel(parts);
  }

  // The caller adds the constructor.
  static py::class_<DetectorStream> bind(py::module_& module, const char* name) {
    return py::class_<DetectorStream>(module, name)
        .def("push", &DetectorStream::push)
        .def("flush", &DetectorStream::flush)
        .def("finish", &DetectorStream::finish);
  }

 private:
  // In a later part, a channel's rows are later.
  using Parts = std::vector<std::vector<Row>>;

  // Frames that stay in the first-level cache while each channel is picked out of them.
  static constexpr std::size_t kTile = 128;

  // Samples that are about half a millisecond of work, which repays the start of a thread.
  static constexpr std::size_t kWorthAThread = std::size_t{1} << 18U;

  template <class Work>
  void take(const Samples& samples, const Work& work) {
    require_steady_channels(channels_, samples.channels(), "the signal");
    gate_.push(samples.frames(), [&] {
      if (detectors_.size() < channels_) detectors_.resize(channels_, Detector(detectors_.front()));
      if (samples.interleaved()) blocks_.resize(channels_);
      work();
    });
  }

  Parts pushed_in_shares(const Samples& samples, std::size_t threads) {
    threads = std::max<std::size_t>(1, std::min(threads, samples.frames() * channels_ / kWorthAThread));
    const std::size_t share = (channels_ + threads - 1) / threads;
    std::vector<std::future<std::vector<Row>>> others;
    for (std::size_t begin = share; begin < channels_; begin += share) {
      // With both policies, a share for which the system has no thread left runs on this one.
      others.push_back(std::async(std::launch::async | std::launch::deferred, [this, &samples, begin, share] {
        return pushed(samples, begin, std::min(begin + share, channels_));
      }));
    }
    Parts parts;
    parts.push_back(pushed(samples, 0, share));
    for (auto& other : others) parts.push_back(other.get());
    return parts;
  }

  // Touches only the state of the channels from `begin` up to `end`.
  std::vector<Row> pushed(const Samples& samples, std::size_t begin, std::size_t end) {
    std::vector<Row> rows;
    if (samples.interleaved()) {
      push_side_by_side(samples, begin, end, rows);
    } else {
      for (std::size_t channel = begin; channel < end; ++channel) push_alone(samples, channel, rows);
    }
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
  void push_side_by_side(const Samples& samples, std::size_t begin, std::size_t end, std::vector<Row>& rows) {
    samples.for_each_block([&](std::size_t first, std::size_t count) {
      for (std::size_t done = 0; done < count; done += kTile) {
        for (std::size_t channel = begin; channel < end; ++channel) {
          samples.read_channel(channel, first + done, std::min(kTile, count - done), &blocks_[channel][done]);
        }
      }
      for (std::size_t channel = begin; channel < end; ++channel) {
        detectors_[channel].push(blocks_[channel].data(), count, collector(rows, channel));
      }
    });
  }

  void add_last_rows(std::vector<Row>& rows) {
    gate_.flush([&] {
      for (std::size_t channel = 0; channel < channels_; ++channel) detectors_[channel].flush(collector(rows, channel));
    });
  }

  [[nodiscard]] py::array table_by_channel(const Parts& parts) const {
    std::vector<std::size_t> places(channels_ + 1);
    for (const auto& rows : parts) {
      for (const Row& row : rows) ++places[static_cast<std::size_t>(row.channel) + 1];
    }
    std::partial_sum(places.begin(), places.end(), places.begin());
    py::array_t<Row> result(static_cast<py::ssize_t>(places.back()));
    Row* sorted = result.mutable_data();
    for (const auto& rows : parts) {
      for (const Row& row : rows) sorted[places[static_cast<std::size_t>(row.channel)]++] = row;
    }
    return std::move(result);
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
