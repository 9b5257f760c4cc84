// What to measure next, what to show the wearer and what to send: the escalation of Anliker et al. 2004.
//
//   kWell -> one parameter out -> kRemeasure -> still out -> kFollowUp -> kWatch or kAlert
//
// Several parameters out lead to kAlert at once, from any state. Systolic and diastolic count as one, since they come
// from one inflation and err together. A confirmed high risk alerts without waiting for the other measurements, which
// could not change that. kWatch and kAlert end once the value and the mean of the last five are both back in range.
//
// Pass every Assessment to decide(). While nothing is measured, pass that of empty Results every few seconds, so that
// a request that is never answered runs out. Each call takes constant time.
#pragma once

#include "wbs/care/assessor.hpp"

namespace wbs::care {

class Escalation {
 public:
  // kBadParameter for a setting outside its range.
  Status configure(const EscalationConfig& config);

  const Decision& decide(Milliseconds now, const Assessment& assessment);

 private:
  // Sets of Parameter, and whether they suffice to alert.
  struct Picture {
    Bits deviant = 0;
    Bits out = 0;
    Bits high_risk = 0;
    Bits settled = 0;  // the value and the mean are both in range
    AlertCause cause = AlertCause::kNone;
  };

  [[nodiscard]] Picture picture_of(const Assessment& assessment) const;
  void start_over(Milliseconds now, const Assessment& assessment, const Picture& picture);
  void await_repeat(Milliseconds now, const Assessment& assessment, const Picture& picture);
  void await_others(Milliseconds now, const Assessment& assessment, const Picture& picture);
  void keep_watch(Milliseconds now, const Assessment& assessment, const Picture& picture);
  void enter(Milliseconds now, CareState state, Bits parameters);
  void alert(Milliseconds now, AlertCause cause, Bits parameters, bool urgent);
  void ask_for_others();
  [[nodiscard]] Bits sensors_for(Bits parameters) const;
  [[nodiscard]] WearerMessage message(const Assessment& assessment, const Picture& picture) const;

  EscalationConfig config_;
  Decision decision_;
  Milliseconds since_ = 0;  // the state's start, or the last recheck
  Bits taken_ = 0;          // sensors, since the first result that was out
  Bits awaited_ = 0;        // sensors, in kFollowUp
  Bits unsettled_ = 0;      // parameters
  Bits patterns_ = 0;       // as at the previous call
  Bits failing_ = 0;
  bool high_risk_ = false;  // the result that is being remeasured
  bool answered_ = false;   // one of the other measurements gave a value
};

}  // namespace wbs::care
