#include "wbs/ecg/qrs_band.hpp"

#include "wbs/dsp/lanes.hpp"

namespace wbs::ecg {
namespace {

template <std::size_t Count>
using Points = std::array<float, Count>;

constexpr Points<kShapePoints> kShapeSeconds = {-0.075F, -0.065F, -0.055F, -0.045F, -0.035F, -0.025F, -0.015F, -0.005F,
                                                0.005F,  0.015F,  0.025F,  0.035F,  0.045F,  0.055F,  0.065F,  0.075F};
// The zeros fill the last vector.
constexpr Points<12> kOutlineSeconds = {-0.1F,  -0.07F, -0.045F, -0.025F, -0.012F, 0.012F,
                                        0.025F, 0.045F, 0.07F,   0.1F,    0.0F,    0.0F};

// The signal at `seconds` from `center`, by straight lines. Separate loops let the first and the last vectorize.
template <std::size_t Count>
Points<Count> resample(const float* signal, float center, const Points<Count>& seconds, float rate_hz) {
  constexpr std::int32_t kShift = 64;  // makes every offset positive, so that truncation is a floor
  std::array<std::int32_t, Count> whole;
  Points<Count> part;
  Points<Count> left;
  Points<Count> right;
  for (std::size_t i = 0; i < Count; ++i) {
    const float offset = (center + kShift) + seconds[i] * rate_hz;
    whole[i] = static_cast<std::int32_t>(offset);
    part[i] = offset - static_cast<float>(whole[i]);
  }
  for (std::size_t i = 0; i < Count; ++i) {
    left[i] = signal[std::ptrdiff_t{whole[i]} - kShift];
    right[i] = signal[std::ptrdiff_t{whole[i]} - kShift + 1];
  }
  for (std::size_t i = 0; i < Count; ++i) left[i] += part[i] * (right[i] - left[i]);
  return left;
}

// For values from -1 to 1.
std::int8_t quantize(float value) {
  return static_cast<std::int8_t>(static_cast<std::int32_t>(value * kShapeScale + 128.5F) - 128);
}

float mean_magnitude(const float* values, std::int32_t count) {
  const auto magnitude = [values](std::size_t i) { return math::abs(values[i]); };
  return dsp::lane_sum(static_cast<std::size_t>(count), magnitude) / static_cast<float>(count);
}

float largest_magnitude(const float* values, std::int32_t count) {
  // Magnitudes order as their bits do, and an integer maximum vectorizes without fast-math.
  std::int32_t largest = 0;
  for (std::int32_t i = 0; i < count; ++i) {
    largest = std::max(largest, static_cast<std::int32_t>(math::bits_of(values[i]) & 0x7FFFFFFFU));
  }
  return math::from_bits(static_cast<std::uint32_t>(largest));
}

}  // namespace

void QrsBand::configure(float rate_hz) {
  rate_hz_ = rate_hz;
  lag_ = whole_samples(0.017F, rate_hz);
  near_ = whole_samples(0.05F, rate_hz);
  span_ = whole_samples(0.1F, rate_hz);
  far_ = whole_samples(0.14F, rate_hz);
  float total = -1.0F;
  for (std::size_t i = 0; i <= static_cast<std::size_t>(lag_); ++i) {
    const float turns = static_cast<float>(i) / (0.1F * rate_hz);
    bell_[i] = math::square(math::cos_turns(turns));
    total += 2.0F * bell_[i];
  }
  for (float& weight : bell_) weight /= total;
}

void QrsBand::start(std::int64_t position, float level) {
  const auto lag = static_cast<std::size_t>(lag_);
  const auto around = 2 * static_cast<std::size_t>(reach());
  end_ = unsearched_ = position;
  input_.fill(2 * lag, level);
  smooth_.fill(around + 2 * lag, level);
  band_.fill(around, 0.0F);
}

void QrsBand::push(const float* samples, std::size_t count) {
  float* input = input_.fresh(count);
  std::copy_n(samples, count, input);

  float* smooth = smooth_.fresh(count);
  const float* middle = input - lag_;
  for (std::size_t i = 0; i < count; ++i) smooth[i] = bell_[0] * middle[i];
  for (std::int32_t tap = 1; tap <= lag_; ++tap) {
    const float weight = bell_[static_cast<std::size_t>(tap)];
    const float* earlier = middle - tap;
    const float* later = middle + tap;
    for (std::size_t i = 0; i < count; ++i) smooth[i] += weight * (earlier[i] + later[i]);
  }

  float* band = band_.fresh(count);
  const float* center = smooth - lag_;
  const float* oldest = center - lag_;
  for (std::size_t i = 0; i < count; ++i) band[i] = center[i] - 0.5F * (oldest[i] + smooth[i]);

  input_.advance(count);
  smooth_.advance(count);
  band_.advance(count);
  end_ += static_cast<std::int64_t>(count);
}

// Hops to the largest value ahead until none is larger: nothing in between can be a peak.
bool QrsBand::next_peak(std::int64_t& position) {
  while (unsearched_ <= known_through()) {
    const float* here = band_at(unsearched_);
    const float height = math::abs(*here);
    const float ahead = largest_magnitude(here + 1, span_);
    if (ahead > height) {
      std::int32_t hop = 1;
      while (math::abs(here[hop]) < ahead) ++hop;
      unsearched_ += hop;
      continue;
    }
    position = unsearched_;
    unsearched_ += span_ + 1;
    if (height > 1e-20F && height > largest_magnitude(here - span_, span_)) return true;
  }
  return false;
}

float QrsBand::describe(std::int64_t peak, float polarity, QrsCandidate& candidate) const {
  const float* band = band_at(peak);
  const float* smooth = smooth_.end() + static_cast<std::ptrdiff_t>(peak - end_) + lag_;
  const float top = math::abs(*band);

  std::int32_t lobe = 0;
  if (polarity * band[0] < 0.0F) {
    for (std::int32_t i = -near_; i <= near_; ++i) lobe = polarity * band[i] > polarity * band[lobe] ? i : lobe;
    if (polarity * band[lobe] < 0.7F * top) lobe = 0;
  }
  const float center = static_cast<float>(lobe) + math::vertex_offset(band[lobe - 1], band[lobe], band[lobe + 1]);
  candidate.position = peak;
  candidate.sign = band[lobe] < 0.0F ? -1 : 1;
  candidate.size = math::log(top);
  candidate.before = math::log(mean_magnitude(band - far_, far_ - near_) + 0.01F * top);
  candidate.after = math::log(mean_magnitude(band + near_ + 1, far_ - near_) + 0.01F * top);

  const float per_top = 1.0F / top;
  Points<kShapePoints> shape = resample(band, center, kShapeSeconds, rate_hz_);
  for (float& point : shape) point *= per_top;
  const float per_length = 1.0F / math::sqrt(dsp::dot(shape.data(), shape.data(), kShapePoints) + 1e-12F);
  for (std::size_t i = 0; i < kShapePoints; ++i) candidate.shape[i] = quantize(per_length * shape[i]);

  float lowest = 0.0F;
  float highest = 0.0F;
  auto outline = resample(smooth, center, kOutlineSeconds, rate_hz_);
  for (float& point : outline) point = static_cast<float>(candidate.sign) * (point - smooth[lobe]);
  for (std::size_t i = 0; i < kOutlinePoints; ++i) {
    lowest = std::min(lowest, outline[i]);
    highest = std::max(highest, outline[i]);
  }
  for (float& point : outline) point /= 4.0F * top + math::abs(point);
  for (std::size_t i = 0; i < kOutlinePoints; ++i) candidate.outline[i] = quantize(outline[i]);
  candidate.sweep = math::log(highest - lowest + 0.1F * top);
  return center;
}

}  // namespace wbs::ecg
