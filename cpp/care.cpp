#include <type_traits>

#include "stream.hpp"
#include "wbs/care/cuff_schedule.hpp"
#include "wbs/care/duty_schedule.hpp"
#include "wbs/care/escalation.hpp"

namespace wbs::host {
namespace {

using CareFloats = py::array_t<float, py::array::c_style | py::array::forcecast>;

// A device copies these to and from the wire and its storage.
static_assert(std::is_trivially_copyable_v<care::AssessorConfig> &&
              std::is_trivially_copyable_v<care::EscalationConfig> && std::is_trivially_copyable_v<care::DutyConfig> &&
              std::is_trivially_copyable_v<care::CuffScheduleConfig>);

// Edges are indexed by limit set, parameter and edge.
care::Limits care_limits(const CareFloats& edges) {
  care::Limits limits;
  if (static_cast<std::size_t>(edges.nbytes()) != sizeof limits) throw py::value_error("limits have 80 edges");
  std::memcpy(static_cast<void*>(&limits), edges.data(), sizeof limits);
  return limits;
}

CareFloats default_care_edges() {
  const care::Limits limits;
  CareFloats edges({2, 5, 8});
  std::memcpy(edges.mutable_data(), &limits, sizeof limits);
  return edges;
}

constexpr const char* kBadCareLimits = "the edges of each parameter's zones must ascend, within its range";

class CareTriage {
 public:
  CareTriage(const CareFloats& edges, care::Bits sensors, std::uint8_t out_from) {
    care::AssessorConfig config;
    config.limits = care_limits(edges);
    require(assessor_.configure(config), kBadCareLimits);
    require(escalation_.configure({sensors, out_from}), "out_from must be 1, 2 or 3");
  }

  void set_limits(const CareFloats& edges) { require(assessor_.set_limits(care_limits(edges)), kBadCareLimits); }
  void choose_limits(std::uint8_t choice) { assessor_.choose_limits(static_cast<care::LimitChoice>(choice)); }
  void observe(Milliseconds now, bool exercising, bool lying) { assessor_.observe(now, exercising, lying); }

  // `measured` has a row of value and quality for each member of care::Results.
  py::tuple update(Milliseconds now, care::Bits taken, const CareFloats& measured) {
    const auto row = [&](int i) { return care::Measured{measured.at(i, 0), measured.at(i, 1)}; };
    const auto& a = assessor_.assess(now, {taken, row(0), row(1), row(2), row(3), {row(4), row(5), row(6)}});
    const care::Decision& d = escalation_.decide(now, a);
    py::list findings;
    for (const care::Finding& f : a.findings) {
      findings.append(
          py::make_tuple(f.value, static_cast<int>(f.zone), f.mean, static_cast<int>(f.mean_zone), f.beyond_table));
    }
    return py::make_tuple(
        py::make_tuple(findings, a.fresh, a.errors, a.failing, a.patterns, a.aerobic, a.pulses_disagree),
        py::make_tuple(static_cast<int>(d.state), static_cast<int>(d.cause), d.urgent, d.parameters, d.measure,
                       static_cast<int>(d.show), static_cast<int>(d.send)));
  }

 private:
  care::Assessor assessor_;
  care::Escalation escalation_;
};

void bind_care_schedules(py::module_& module) {
  py::class_<care::DutySchedule>(module, "DutySchedule")
      .def(py::init([](std::uint32_t optical, std::uint32_t ecg, std::uint32_t cuff, bool continuous) {
        care::DutyConfig config;
        config.period_seconds = {optical, ecg, cuff};
        config.continuous = continuous;
        care::DutySchedule schedule;
        require(schedule.configure(config), "a period is out of range");
        return schedule;
      }))
      .def("request", &care::DutySchedule::request)
      .def("cuff_finished", &care::DutySchedule::cuff_finished)
      .def("step", [](care::DutySchedule& schedule, Milliseconds now, bool may_inflate) {
        const care::Duty d = schedule.step(now, may_inflate);
        return py::make_tuple(d.sensing, d.started, d.ended, d.read_temperature, d.upload, d.wake_at);
      });
  py::class_<care::CuffSchedule>(module, "CuffSchedule")
      .def(py::init([](std::uint32_t interval_seconds, Milliseconds first_due) {
        care::CuffSchedule schedule;
        require(schedule.configure({interval_seconds, first_due}), "the interval or the first time is out of range");
        return schedule;
      }))
      .def("start_by_hand", &care::CuffSchedule::start_by_hand)
      .def("missed", &care::CuffSchedule::missed)
      .def("step", [](care::CuffSchedule& schedule, Milliseconds now, bool rested, bool moving,
                      bool lying) { return static_cast<int>(schedule.step(now, {rested, moving, lying})); })
      .def("finish", [](care::CuffSchedule& schedule, Milliseconds now, float systolic, float diastolic) {
        const care::CuffRecord r = schedule.finish(now, systolic, diastolic);
        return py::make_tuple(r.time, r.systolic, r.diastolic, static_cast<int>(r.who), r.moving, r.lying, r.manual);
      });
}

}  // namespace

void bind_care(py::module_& module) {
  module.def("default_edges", &default_care_edges);
  module.def("highest_edge", [](std::size_t parameter) { return care::kHighestEdge.at(parameter); });
  module.def("zone", [](const CareFloats& edges, bool aerobic, std::size_t parameter, float value) {
    const care::Limits limits = care_limits(edges);
    return static_cast<int>(care::zone_of((aerobic ? limits.aerobic : limits.resting).at(parameter), value));
  });
  module.def("who_class",
             [](float systolic, float diastolic) { return static_cast<int>(care::who_class(systolic, diastolic)); });
  py::class_<CareTriage>(module, "Triage")
      .def(py::init<const CareFloats&, care::Bits, std::uint8_t>())
      .def("set_limits", &CareTriage::set_limits)
      .def("choose_limits", &CareTriage::choose_limits)
      .def("observe", &CareTriage::observe)
      .def("update", &CareTriage::update);
  bind_care_schedules(module);
}

}  // namespace wbs::host
