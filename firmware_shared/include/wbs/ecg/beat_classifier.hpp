// Heartbeats with their classes, from one lead or several. docs/beat-classes.md describes the method.
//
//   each lead:  SpikeRemover -> BeatDetector -> LeadFusion -> BeatTemplates -> class_odds() -> a label
//                            -> EcgHistory  ---------------->  BeatTiming   ->
//
// A beat is labelled when the next one is known, which is 0.75 s after that one, or up to 2.5 s if a lead is in doubt.
// Without a next one it takes under 3 s in a clean signal.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>

#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/beat_templates.hpp"
#include "wbs/ecg/beat_timing.hpp"
#include "wbs/ecg/lead_fusion.hpp"

namespace wbs::ecg {

template <std::size_t Capacity>
class BasicBeatClassifier : public Stage<ClassifierConfig, ClassifiedBeat> {
 public:
  struct Features {
    const LeadFeatures* first;
    const LeadFeatures* last;
    [[nodiscard]] const LeadFeatures* begin() const { return first; }
    [[nodiscard]] const LeadFeatures* end() const { return last; }
  };

  Status configure(const ClassifierConfig& config);

  // `frames` holds count * leads values, a frame after the other.
  void push(const float* frames, std::size_t count, Sink<ClassifiedBeat> sink);
  void flush(Sink<ClassifiedBeat> sink);

  // Those of the beat that the sink is being given, for each lead.
  [[nodiscard]] Features features() const { return {held_features_.data(), held_features_.data() + config_.leads}; }

 private:
  struct Lead {
    SpikeRemover spikes;
    BeatDetector detector;
    EcgHistory history;
    BeatTemplates templates;
  };

  // Works through what a lead has gathered, and returns how many samples have passed the spike remover.
  std::size_t take(std::size_t lead);
  void settle(bool is_end, Sink<ClassifiedBeat> sink);
  void measure(const LeadFusion::Heartbeat& beat, Sink<ClassifiedBeat> sink);
  void measure_lead(std::size_t index, const LeadFusion::Heartbeat& beat, LeadFeatures& found);
  void report(float next_interval, Sink<ClassifiedBeat> sink);
  [[nodiscard]] std::int64_t samples_in(float seconds) const {
    return math::floor_to_int(seconds * config_.rate_hz) + 1;
  }

  ClassifierConfig config_;
  std::array<Lead, Capacity> leads_;
  std::array<LeadVote, Capacity> votes_;
  std::array<LeadFeatures, Capacity> held_features_;
  LeadFusion fusion_;
  BeatTiming timing_;
  std::optional<LeadFusion::Heartbeat> held_;  // which waits for the next
  std::int64_t position_ = 0;
  float held_lobe_error_ = 0.0F;  // s
  float carried_seconds_ = 0.0F;  // from the last beat reported to the last one decided on
};

using BeatClassifier = BasicBeatClassifier<1>;
using MultileadClassifier = BasicBeatClassifier<kMostLeads>;

static_assert(kMaxRateHz > 500 || sizeof(BeatClassifier) <= 10240 - 64);  // with room for the C interface

}  // namespace wbs::ecg
