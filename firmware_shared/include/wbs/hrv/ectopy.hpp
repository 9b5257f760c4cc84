// The patterns that a Holter report counts, from classified beats.
#pragma once

#include <cstdint>

#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/hrv/generated/hrv.hpp"

namespace wbs::hrv {

// A gap or a pause ends every pattern. A single beat of unknown class does not end a ventricular run, since fusion
// beats are common in one. A run with no trusted beat is not reported, since noise too makes wide waves.
class EctopyDetector : public Stage<EctopyConfig, EctopicEpisode> {
 public:
  Status configure(const EctopyConfig& config);
  void push(const ecg::Beat& beat, Sink<EctopicEpisode> sink);
  void flush(Sink<EctopicEpisode> sink);

 private:
  // Ectopic beats that belong together.
  struct Group {
    void add(const ecg::Beat& beat);

    Instant first;
    Instant last;
    std::int32_t beats = 0;
    std::int32_t intervals = 0;  // from the first to the last
    std::int32_t others = 0;     // beats since the last
    bool has_trusted_beat = false;
  };

  void follow_pattern(const ecg::Beat& beat, bool is_ventricular, Sink<EctopicEpisode> sink);
  void end_ventricular_run(Sink<EctopicEpisode> sink);
  void end_pattern(Sink<EctopicEpisode> sink);
  void end(Group& group, EctopyKind kind, std::int32_t fewest, Sink<EctopicEpisode> sink) const;

  EctopyConfig config_;
  Group ventricular_;
  Group supraventricular_;
  Group pattern_;
  ecg::Beat last_beat_{};
  ecg::Beat last_ventricular_{};
};

}  // namespace wbs::hrv
