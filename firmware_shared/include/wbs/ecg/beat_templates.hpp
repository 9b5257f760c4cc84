// The shapes that one lead has shown, which of them is the wearer's normal beat, and how a new beat compares.
#pragma once

#include <array>
#include <cstddef>

#include "wbs/ecg/beat_features.hpp"
#include "wbs/ecg/beat_waveform.hpp"
#include "wbs/ecg/spike_remover.hpp"

namespace wbs::ecg {

// A beat joins the nearest template, or else replaces the rarest. The normal template is the one that is frequent,
// narrow, not premature and not paced, so it is found in bigeminy too. No label is fed back, so no mistake can last.
class BeatTemplates {
 public:
  void clear();

  // Fills in what the beat's shape tells, and learns from it. `prematurity` is ln of its interval over the recent mean.
  void add(const BeatWaveform& waveform, SpikeRemover::Heights spikes, float prematurity, feature::Values& found);

  // For the beat last added, in seconds: how much later its time should be, if it is normal in shape and the detector
  // took another lobe of it than usual. That jitter would pass for variability.
  [[nodiscard]] float lobe_error() const { return lobe_error_; }

 private:
  static constexpr std::size_t kTemplates = 5;

  // All but the shares are running means over its beats.
  struct Template {
    BeatSegments shape;
    float energy = 0.0F;  // of its complex; 0 while it is unused
    float beats = 0.0F;
    float share = 0.0F;  // of the last few hundred beats
    float recent_share = 0.0F;
    float prematurity = 0.0F;
    float departure = 0.0F;  // from the normal template
    float scatter = 0.0F;    // about itself
    float p_scatter = 0.0F;
    float p_consistency = 0.0F;
    float noise = 0.0F;
    float pacing = 0.0F;
    float centroid = 0.0F;  // a running median of the seconds from the detector's time to it
  };

  struct Match {
    float distance = math::kInfinity;
    std::ptrdiff_t shift = 0;
  };

  [[nodiscard]] std::size_t match_all(const BeatWaveform& waveform, std::array<Match, kTemplates>& matches);
  void compare_with_normal(const BeatSegments& beat, float noise, feature::Values& found) const;
  void learn(Template& own, const BeatSegments& beat, float prematurity, const feature::Values& found);
  void choose_normal();

  std::array<Template, kTemplates> templates_{};
  decltype(BeatSegments::qrs) last_qrs_{};
  decltype(BeatSegments::p) last_p_{};
  std::size_t normal_ = 0;
  float beats_ = 0.0F;
  float lobe_error_ = 0.0F;
};

}  // namespace wbs::ecg
