// The only part of the bindings that differs between paths: the name by which Python finds the extension.
#include <Python.h>

#ifndef WBS_ENTRY
#define WBS_ENTRY PyInit__baseline
#endif

extern "C" PyObject* PyInit_extension();  // NOLINT(readability-identifier-naming): pybind11 fixes the name

PyMODINIT_FUNC WBS_ENTRY() { return PyInit_extension(); }
