// An Assessor with an Escalation behind it.
#pragma once

#include "wbs/care/escalation.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::care {

class Triage : public Stage<TriageConfig, TriageEvent> {
 public:
  Status configure(const TriageConfig& config) {
    const Status status = assessor_.configure(config.assessor);
    return status == Status::kOk ? escalation_.configure(config.escalation) : status;
  }

  void push(const TriageInput& input, Sink<TriageEvent> sink) {
    const Milliseconds now = input.time.sample;
    assessor_.choose_limits(input.limit_choice);
    assessor_.observe(now, input.exercising, input.lying);
    if (input.observation_only) return;
    const Assessment& assessment = assessor_.assess(now, input.results);
    sink({assessment, escalation_.decide(now, assessment)});
  }

  Status set_limits(const Limits& limits) { return assessor_.set_limits(limits); }

 private:
  Assessor assessor_;
  Escalation escalation_;
};

}  // namespace wbs::care
