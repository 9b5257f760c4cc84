// Reduces acceleration at any rate to ten summaries a second, which is all that FallDetector keeps.
#pragma once

#include <array>
#include <cstdint>

#include "wbs/dsp/decimator.hpp"

namespace wbs::motion::falls {

inline constexpr int kSlicesPerSecond = 10;

using Vector = std::array<float, 3>;

inline float dot(const Vector& a, const Vector& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
inline float length(const Vector& a) { return math::sqrt(dot(a, a)); }

// All in g. A slice without a usable sample is missing.
struct Slice {
  Vector mean{};
  float level = math::kNan;   // the mean magnitude
  float peak = 0.0F;          // the largest magnitude
  std::uint32_t peak_at = 0;  // see Slicer::time_of

  [[nodiscard]] bool present() const { return level >= 0.0F; }
};

class Slicer {
 public:
  void configure(float rate_hz);

  // Takes x, y and z. True when they complete a slice, which is then in `slice`.
  bool step(const float* frame, Slice& slice);

  // When a recent slice had its peak.
  [[nodiscard]] Instant time_of(const Slice& slice) const;

 private:
  std::array<dsp::Decimator, 3> decimators_{};
  std::int64_t taken_ = 0;   // decimated samples
  std::int32_t period_ = 0;  // of a slice, and
  std::int32_t phase_ = 0;   // how much of it is over, in 1/65536 of a decimated sample
  std::int32_t usable_ = 0;
  float levels_ = 0.0F;
  Slice sums_;
};

}  // namespace wbs::motion::falls
