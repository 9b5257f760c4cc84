// What is no stage, and the filter, whose channels run side by side in vector lanes.
#include <pybind11/stl.h>

#include "driver.hpp"
#include "gate.hpp"
#include "kernels/filter_bank.hpp"
#include "samples.hpp"
#include "wbs/care/zones.hpp"
#include "wbs/ppg/ambient.hpp"

namespace wbs::host {
namespace {

class FilterLanes {
 public:
  FilterLanes(const py::bytes& config, std::size_t channels) : bank_(design_of(config), channels) {}

  py::array push(const py::array& chunk) {
    const Samples samples(chunk);
    auto result = shaped_like(chunk);
    float* out = result.mutable_data();
    gate_.push(samples.frames(), [&] {
      samples.for_each_block([&](std::size_t first, std::size_t count) {
        samples.read_frames(first, count, out + first * samples.channels());
        bank_.filter(out + first * samples.channels(), count);
      });
    });
    return std::move(result);
  }

 private:
  static FilterBank::Design design_of(std::string_view config) {
    dsp::BandFilter filter;
    if (filter.configure(unpacked<dsp::FilterConfig>(config)) != Status::kOk) throw py::value_error("no such filter");
    return filter.design();
  }

  FilterBank bank_;
  Gate gate_;
};

py::array subtract_ambient(const py::array& lit_array, const py::array& dark_array) {
  const Samples lit(lit_array);
  const Samples dark(dark_array);
  if (lit.frames() != dark.frames()) throw py::value_error("ppg and ambient must be equally long");
  if (dark.channels() != 1 && dark.channels() != lit.channels()) {
    throw py::value_error("ambient must have one channel, or as many as ppg");
  }
  auto result = shaped_like(lit_array);
  float* out = result.mutable_data();
  Gate().push(lit.frames(), [&] {
    Floats on;
    Floats off;
    lit.for_each_block([&](std::size_t first, std::size_t count) {
      for (std::size_t channel = 0; channel < lit.channels(); ++channel) {
        lit.read_channel(channel, first, count, on.data());
        dark.read_channel(channel % dark.channels(), first, count, off.data());
        for (std::size_t i = 0; i < count; ++i) {
          out[(first + i) * lit.channels() + channel] = ppg::subtract_ambient(on[i], off[i]);
        }
      }
    });
  });
  return std::move(result);
}

}  // namespace

void bind_functions(py::module_& module) {
  py::class_<FilterLanes>(module, "FilterLanes")
      .def(py::init<const py::bytes&, std::size_t>())
      .def("push", &FilterLanes::push);
  module.def("subtract_ambient", &subtract_ambient);
  module.def("zone_of",
             [](const care::ZoneEdges& edges, float value) { return static_cast<int>(care::zone_of(edges, value)); });
  module.def("who_class",
             [](float systolic, float diastolic) { return static_cast<int>(care::who_class(systolic, diastolic)); });
  // So that tests can hold the core's own functions to their stated errors.
  module.def("sin_turns", &math::sin_turns).def("cos_turns", &math::cos_turns).def("atan2_turns", &math::atan2_turns);
  module.def("log", &math::log).def("exp", &math::exp);
}

}  // namespace wbs::host
