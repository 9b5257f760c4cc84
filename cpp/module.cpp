#include <pybind11/pybind11.h>

// Each topic is a submodule, filled by bind_<topic> in <topic>.cpp and described by python/wbs/_core/<topic>.pyi.
#define WBS_BIND(topic)                          \
  {                                              \
    void bind_##topic(pybind11::module_&);       \
    auto submodule = core.def_submodule(#topic); \
    bind_##topic(submodule);                     \
  }

namespace wbs::host {

void bind_topics(pybind11::module_& core) {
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
}

}  // namespace wbs::host

PYBIND11_MODULE(_core, core) { wbs::host::bind_topics(core); }
