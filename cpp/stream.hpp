// What every binding shares: errors, tables, and the rules of a stream.
#pragma once

#include <pybind11/numpy.h>

#include <optional>
#include <vector>

#include "samples.hpp"
#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::host {

// Raises a ValueError that names the range, unless `fs` lies from `lowest_hz` to the host's highest rate.
float require_rate(double fs, float lowest_hz, const char* signal_name);

// Raises ValueError(message) unless the status is kOk.
void require(Status status, const char* message);

// Raises ValueError unless both have the same number of samples.
void require_same_length(const Samples& a, const char* a_name, const Samples& b, const char* b_name);

// The first chunk fixes the number of channels: sets `known` if it is 0, and raises ValueError if it differs.
void require_steady_channels(std::size_t& known, std::size_t channels, const char* name);

inline double seconds(Instant time, double fs) {
  return (static_cast<double>(time.sample) + static_cast<double>(time.fraction)) / fs;
}

py::array table(const py::dtype& row_type, const void* rows, std::size_t count);

// Row must be registered with PYBIND11_NUMPY_DTYPE.
template <class Row>
py::array table(const std::vector<Row>& rows) {
  return table(py::dtype::of<Row>(), rows.data(), rows.size());
}

// An empty float32 array of the same shape.
py::array_t<float> shaped_like(const py::array& array);

// Runs a stream's work without the GIL, and refuses a second thread and any use after the flush.
class Gate {
 public:
  template <class Work>
  void push(std::size_t frames, const Work& work) {
    const Turn turn(*this);
    std::optional<py::gil_scoped_release> released;
    if (frames >= kWorthReleasing) released.emplace();
    work();
  }

  template <class Work>
  void flush(const Work& work) {
    push(0, work);
    flushed_ = true;
  }

 private:
  // Getting the GIL back can take milliseconds, far longer than a short chunk does.
  static constexpr std::size_t kWorthReleasing = 256;

  class Turn {
   public:
    explicit Turn(Gate& gate);
    Turn(const Turn&) = delete;
    Turn& operator=(const Turn&) = delete;
    ~Turn() { gate_.busy_ = false; }

   private:
    Gate& gate_;
  };

  bool busy_ = false;
  bool flushed_ = false;
};

}  // namespace wbs::host
