// Second part of the beat detector: the odds that a candidate is a beat, by its morphology alone.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/ecg/qrs_candidate.hpp"

namespace wbs::ecg {

// Compares each candidate with templates of recent beats and with the signal around it. A network of 24 units,
// fitted by fitting/beat_network.py, turns the comparisons into odds. All are ratios, so gain and polarity drop out.
class QrsClassifier {
 public:
  // Takes the tallest of the first candidates as the first guess at a beat. `noise` is their mean flank.
  void start(float rate_hz, const QrsCandidate& tallest, float noise, std::int64_t position);

  // Call for every peak, in order. It follows the noise, and is false if the peak is too faint to be worth describing.
  bool admits(const QrsPeak& peak);

  // Sets the odds of an admitted candidate. They do not depend on how near the last beat is: that would make a P wave,
  // once taken for a beat, turn every QRS complex after it into a T wave.
  void score(QrsCandidate& candidate) const;

  // Returns whether the beat has the usual shape.
  bool learn(const QrsCandidate& beat);

  // True if nothing in the last seconds came near the size of the usual beat.
  [[nodiscard]] bool template_too_large() const { return recent_ < usual_.size - kFadedSize; }

  // True if the peak is over seven times the size of the usual beat.
  [[nodiscard]] bool template_too_small(const QrsPeak& peak) const { return peak.size > usual_.size + kOversize; }

  // True if it swings about as far as the usual beat, or farther.
  [[nodiscard]] bool is_tall(const QrsCandidate& candidate) const { return candidate.sweep > usual_.sweep - kShorter; }

  // The sign of the usual beat's main lobe.
  [[nodiscard]] float polarity() const { return usual_.sign < 0.0F ? -1.0F : 1.0F; }

 private:
  static constexpr float kFadedSize = 1.0F;  // logarithms of a ratio of sizes
  static constexpr float kShorter = 0.15F;
  static constexpr float kOversize = 2.0F;

  struct Template {
    Shape shape{};
    float size = 0.0F;
    float sweep = 0.0F;
    float share = 0.0F;  // of recent beats
    float sign = 0.0F;

    void update(const Shape& beat_shape, const QrsCandidate& beat);
  };

  Template usual_;
  Template other_;
  float mean_correlation_ = 0.0F;  // how well recent beats matched a template
  float noise_ = 0.0F;

  // The usual template when the signal was last clean, for noise can take the others over, and its size above the
  // noise.
  Template clean_;
  float contrast_ = 0.0F;

  // The median of the last five 1.5 s maxima follows a change of gain even while no beat is found.
  std::array<float, 5> maxima_{};
  float recent_ = 0.0F;
  float block_maximum_ = 0.0F;
  std::int64_t block_start_ = 0;
  std::int32_t block_length_ = 0;
};

}  // namespace wbs::ecg
