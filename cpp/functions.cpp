// What is no stage, and the filter, whose channels run side by side in vector lanes.
#include <pybind11/stl.h>

#include "driver.hpp"
#include "gate.hpp"
#include "kernels/filter_bank.hpp"
#include "samples.hpp"
#include "wbs/care/zones.hpp"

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
      for (std::size_t first = 0; first < samples.frames(); first += Samples::kBlock) {
        const std::size_t count = std::min(Samples::kBlock, samples.frames() - first);
        samples.read_frames(first, count, out + first * samples.channels());
        bank_.filter(out + first * samples.channels(), count);
      }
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

}  // namespace

void bind_functions(py::module_& module) {
  py::class_<FilterLanes>(module, "FilterLanes")
      .def(py::init<const py::bytes&, std::size_t>())
      .def("push", &FilterLanes::push);
  module.def("zone_of",
             [](const care::ZoneEdges& edges, float value) { return static_cast<int>(care::zone_of(edges, value)); });
  module.def("who_class",
             [](float systolic, float diastolic) { return static_cast<int>(care::who_class(systolic, diastolic)); });
  // So that tests can hold the core's own functions to their stated errors.
  module.def("sin_turns", &math::sin_turns).def("cos_turns", &math::cos_turns).def("atan2_turns", &math::atan2_turns);
  module.def("log", &math::log).def("exp", &math::exp);
}

}  // namespace wbs::host
