#include <pybind11/pybind11.h>

#include <exception>
#include <utility>

namespace wbs::host {

// Each fills a submodule, which python/wbs/_core/<topic>.pyi describes.
using Binder = void(pybind11::module_&);
Binder bind_device, bind_functions, bind_link, bind_stages;

// The bindings throw value_error only for what a user gave.
void raise_input_error(std::exception_ptr thrown) {
  try {
    if (thrown) std::rethrow_exception(std::move(thrown));
  } catch (const pybind11::value_error& error) {
    pybind11::set_error(pybind11::module_::import("wbs._base.errors").attr("InputError"), error.what());
  }
}

void bind_topics(pybind11::module_& core) {
  pybind11::register_local_exception_translator(raise_input_error);
  for (const auto& [topic, bind] : {std::pair{"device", &bind_device},
                                    {"functions", bind_functions},
                                    {"link", bind_link},
                                    {"stages", bind_stages}}) {
    auto submodule = core.def_submodule(topic);
    bind(submodule);
  }
}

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
