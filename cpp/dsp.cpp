#include <pybind11/stl.h>

#include <optional>
#include <vector>

#include "kernels/filter_bank.hpp"
#include "kernels/nlms_block.hpp"
#include "stream.hpp"

namespace wbs::host {
namespace {

class FilterStream {
 public:
  FilterStream(float fs, std::optional<float> low, std::optional<float> high, int order, std::optional<float> notch,
               float q) {
    const char* corners = "low and high must lie between 0 and fs / 2, and order must be from 1 to 6";
    if (order > 6) throw py::value_error(corners);
    if (low && high && !(*low < *high)) throw py::value_error("low must be below high");
    if (low) require(design_.add_butterworth(dsp::Pass::kHigh, *low, fs, order), corners);
    if (high) require(design_.add_butterworth(dsp::Pass::kLow, *high, fs, order), corners);
    if (notch) require(design_.add_notch(*notch, fs, q), "notch and notch / q must lie between 0 and fs / 2");
  }

  py::array push(const py::array& chunk) {
    const Samples samples(chunk);
    require_steady_channels(channels_, samples.channels(), "signal");
    auto result = shaped_like(chunk);
    float* out = result.mutable_data();
    gate_.push(samples.frames(), [&] {
      if (!bank_) bank_.emplace(design_, channels_);
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        samples.read_frames(first, count, out + first * channels_);
        bank_->filter(out + first * channels_, count);
      });
    });
    return std::move(result);
  }

 private:
  FilterBank::Design design_;
  std::optional<FilterBank> bank_;
  std::size_t channels_ = 0;
  Gate gate_;
};

class NlmsStream {
 public:
  NlmsStream(int taps, float mu, float regularization)
      : config_{1, static_cast<std::size_t>(std::max(taps, 0)), mu, regularization} {
    configure(1);
  }

  py::array push(const py::array& signal, const py::array& reference) {
    const Samples samples(signal);
    const Samples references(reference);
    require_same_length(samples, "signal", references, "reference");
    if (references_ == 0) configure(references.channels());
    require_steady_channels(references_, references.channels(), "reference");
    require_steady_channels(channels_, samples.channels(), "signal");
    auto result = shaped_like(signal);
    float* out = result.mutable_data();
    gate_.push(samples.frames(), [&] {
      stages_.resize(channels_, fresh_);
      frames_.resize(Samples::kBlock * references_);
      Block block;
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        references.read_frames(first, count, frames_.data());
        for (std::size_t channel = 0; channel < channels_; ++channel) {
          samples.read_channel(channel, first, count, block.data());
          clean_block(stages_[channel], block.data(), frames_.data(), count);
          for (std::size_t i = 0; i < count; ++i) out[(first + i) * channels_ + channel] = block[i];
        }
      });
    });
    return std::move(result);
  }

 private:
  void configure(std::size_t references) {
    config_.references = references;
    const Status status = fresh_.configure(config_);
    require(status, status == Status::kOverCapacity
                        ? "taps times the number of references must be at most 1024"
                        : "taps must be at least 1, mu from 0 to below 2, and regularization above 0");
  }

  dsp::NlmsConfig config_;
  std::size_t references_ = 0;
  std::size_t channels_ = 0;
  HostNlms fresh_;
  std::vector<HostNlms> stages_;
  std::vector<float> frames_;
  Gate gate_;
};

}  // namespace

void bind_dsp(py::module_& module) {
  using Hz = std::optional<float>;
  py::class_<FilterStream>(module, "Filter")
      .def(py::init<float, Hz, Hz, int, Hz, float>())
      .def("push", &FilterStream::push);
  py::class_<NlmsStream>(module, "Nlms").def(py::init<int, float, float>()).def("push", &NlmsStream::push);

  // So that tests can hold the core's own functions to their stated errors.
  module.def("sin_turns", &math::sin_turns).def("cos_turns", &math::cos_turns).def("atan2_turns", &math::atan2_turns);
  module.def("log", &math::log).def("exp", &math::exp);
}

}  // namespace wbs::host
