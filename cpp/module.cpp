#include <pybind11/pybind11.h>

#include <exception>
#include <utility>

// Each topic is a submodule, filled by bind_<topic> in <topic>.cpp and described by python/wbs/_core/<topic>.pyi.
#define WBS_BIND(topic)                          \
  {                                              \
    void bind_##topic(pybind11::module_&);       \
    auto submodule = core.def_submodule(#topic); \
    bind_##topic(submodule);                     \
  }

namespace wbs::host {

// The bindings throw value_error only for what a user gave.
void raise_input_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(std::move(thrown));
  } catch (const pybind11::value_error& error) {
    pybind11::set_error(pybind11::module_::import("wbs._base.errors").attr("InputError"), error.what());
  }
}

// One topic a line, which the formatter would join.
// clang-format off
void bind_topics(pybind11::module_& core) {
  pybind11::register_local_exception_translator(raise_input_error);
  WBS_BIND(activity)
  WBS_BIND(alarms)
  WBS_BIND(beats)
  WBS_BIND(care)
  WBS_BIND(breathing)
  WBS_BIND(cuffless)
  WBS_BIND(device)
  WBS_BIND(dsp)
  WBS_BIND(falls)
  WBS_BIND(heart_rate)
  WBS_BIND(link)
  WBS_BIND(oscillometry)
  WBS_BIND(ppg)
  WBS_BIND(transit)
  WBS_BIND(variability)
  WBS_BIND(waves)
}  // clang-format on

// The paths that were built and that this machine can run, the fastest last. The compiler's test asks the operating
// system too, which must save the wider registers.
pybind11::list usable_paths() {
  pybind11::list paths;
  paths.append("baseline");
#ifdef WBS_X86_PATHS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("popcnt")) {
    paths.append("avx2");
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq")) {
      paths.append("avx512");
    }
  }
#endif
  return paths;
}

}  // namespace wbs::host

// Importing binds nothing, so that python/wbs/_core/__init__.py can ask the baseline before it chooses.
PYBIND11_MODULE(extension, extension) {
  extension.def("usable_paths", &wbs::host::usable_paths).def("bind_topics", &wbs::host::bind_topics);
}
