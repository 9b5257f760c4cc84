#include "stream.hpp"

#include <cstddef>
#include <cstring>
#include <stdexcept>
#include <string>

namespace wbs::host {
namespace {

template <class... Values>
[[noreturn]] void refuse(const char* pattern, const Values&... values) {
  throw py::value_error(std::string(py::str(pattern).format(values...)));
}

}  // namespace

float require_rate(double fs, float lowest_hz, const char* signal_name) {
  if (!(fs >= static_cast<double>(lowest_hz) && fs <= kMaxRateHz)) {
    refuse("{} needs a sampling rate from {:g} to {} Hz, but fs is {:g}", signal_name, lowest_hz, kMaxRateHz, fs);
  }
  return static_cast<float>(fs);
}

void require(Status status, const char* message) {
  if (status != Status::kOk) throw py::value_error(message);
}

void require_same_length(const Samples& a, const char* a_name, const Samples& b, const char* b_name) {
  if (a.frames() != b.frames()) {
    refuse("{} has {} samples but {} has {}; they must be equally long", a_name, a.frames(), b_name, b.frames());
  }
}

void require_steady_channels(std::size_t& known, std::size_t channels, const char* name) {
  if (known == 0) known = channels;
  if (known != channels) refuse("{} had {} channel(s) in earlier chunks but has {} in this one", name, known, channels);
}

py::array table(const py::dtype& row_type, const void* rows, std::size_t count) {
  if (count == 0) {
    // Most short chunks give no row. NumPy inspects every field before it allocates, so this one borrows its memory.
    static std::max_align_t nothing;
    return {row_type, {py::ssize_t{0}}, {row_type.itemsize()}, &nothing, py::none()};
  }
  py::array result(row_type, {static_cast<py::ssize_t>(count)}, {row_type.itemsize()});
  std::memcpy(result.mutable_data(), rows, static_cast<std::size_t>(result.nbytes()));
  return result;
}

py::array_t<float> shaped_like(const py::array& array) {
  return py::array_t<float>(std::vector<py::ssize_t>(array.shape(), array.shape() + array.ndim()));
}

Gate::Turn::Turn(Gate& gate) : gate_(gate) {
  if (gate.busy_) throw std::runtime_error("this stream is in use by another thread; give each thread its own");
  if (gate.flushed_) throw py::value_error("this stream has been flushed; make a new one for more samples");
  gate.busy_ = true;
}

}  // namespace wbs::host
