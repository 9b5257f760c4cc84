// The rules of every object that Python streams into.
#pragma once

#include <pybind11/pybind11.h>

#include <memory>
#include <optional>
#include <stdexcept>

namespace wbs::host {

namespace py = pybind11;

// Runs a stream's work without the GIL, and refuses a second thread and any use after the flush.
class Gate {
 public:
  void require_idle() const {
    if (busy_) throw std::runtime_error("this stream is in use by another thread; give each thread its own");
  }

  template <class Work>
  void push(std::size_t frames, const Work& work) {
    require_idle();
    if (flushed_) throw py::value_error("this stream has been flushed; make a new one for more samples");
    busy_ = true;
    const std::unique_ptr<bool, void (*)(bool*)> turn(&busy_, [](bool* busy) { *busy = false; });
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

  bool busy_ = false;
  bool flushed_ = false;
};

}  // namespace wbs::host
