#include "wbs/bp/cuffless.hpp"

#include "stream.hpp"

namespace wbs::host {
namespace {

struct CufflessRow {
  double start;
  double end;
  double systolic;
  double diastolic;
  double pulse_pressure;
  double quality;
  bool outside;
};

// `equations` has a row for systolic, diastolic and pulse pressure, and `ranges` one for the first two.
bp::CufflessEstimator cuffless_estimator(std::uint8_t model, float delay, float sa, const py::array_t<float>& equations,
                                         const py::array_t<float>& ranges) {
  const auto equation = [&](int row) {
    return bp::CufflessEquation{equations.at(row, 0), equations.at(row, 1), equations.at(row, 2)};
  };
  const auto range = [&](int row) { return bp::CalibratedRange{ranges.at(row, 0), ranges.at(row, 1)}; };
  bp::CufflessEstimator estimator;
  require(estimator.configure({static_cast<bp::CufflessModel>(model), delay, sa, equation(0), equation(1), equation(2),
                               range(0), range(1)}),
          "delay, sa and every pressure must be positive, and every coefficient below 1e15");
  return estimator;
}

// The columns of `windows` are start, end, pat, ptt, sa and quality.
py::array cuffless_rows(const bp::CufflessEstimator& estimator, const py::array_t<double>& windows) {
  const auto in = windows.unchecked<2>();
  if (in.shape(1) != 6) throw py::value_error("windows must have six columns");
  std::vector<CufflessRow> rows(static_cast<std::size_t>(in.shape(0)));
  {
    const py::gil_scoped_release released;
    for (py::ssize_t i = 0; i < in.shape(0); ++i) {
      const auto cell = [&](int column) { return static_cast<float>(in(i, column)); };
      const bp::CufflessPressure p = estimator.estimate(cell(2), cell(3), cell(4), cell(5));
      rows[static_cast<std::size_t>(i)] = {in(i, 0),         in(i, 1),  p.systolic, p.diastolic,
                                           p.pulse_pressure, p.quality, p.outside};
    }
  }
  return table(rows);
}

}  // namespace

void bind_cuffless(py::module_& module) {
  PYBIND11_NUMPY_DTYPE(CufflessRow, start, end, systolic, diastolic, pulse_pressure, quality, outside);
  py::class_<bp::CufflessEstimator>(module, "Estimator")
      .def(py::init(&cuffless_estimator))
      .def("estimate", &cuffless_rows);
}

}  // namespace wbs::host
