#include "wbs/ecg/qrs_band.hpp"

#include <cstring>

#include "peak_picker.hpp"
#include "qrs_math.hpp"
#include "wbs/dsp/lanes.hpp"

namespace wbs::ecg {
namespace {

// The band filter and the peak picker; see the header.
constexpr float kBandLagSeconds = 0.017F;   // puts the band's peak near 20 Hz
constexpr float kHannPeriodSeconds = 0.1F;  // of the cosine whose square is a 50 ms Hann window
constexpr float kPeakSpanSeconds = 0.1F;    // a peak is the largest this far to either side
constexpr float kFlankNearSeconds = 0.05F;  // noise is measured between these two distances from a peak
constexpr float kFlankFarSeconds = 0.14F;

// Shares of the peak's height. The network is fitted to these, so a change needs a new fit.
constexpr float kFlankFloor = 0.01F;     // keeps the logarithm finite on a flat line
constexpr float kSweepFloor = 0.1F;      // likewise
constexpr float kRivalLobeShare = 0.7F;  // a lobe of the usual polarity is preferred from here
constexpr float kOutlineKnee = 4.0F;     // where the outline is compressed to a half

constexpr float kLeastShapeEnergy = 1e-12F;  // avoids a division by zero

constexpr Shape kShapeSeconds = {-0.075F, -0.065F, -0.055F, -0.045F, -0.035F, -0.025F, -0.015F, -0.005F,
                                 0.005F,  0.015F,  0.025F,  0.035F,  0.045F,  0.055F,  0.065F,  0.075F};
constexpr Shape kOutlineSeconds = {-0.1F, -0.07F, -0.045F, -0.025F, -0.012F, 0.012F, 0.025F, 0.045F,
                                   0.07F, 0.1F,   0.1F,    0.1F,    0.1F,    0.1F,   0.1F,   0.1F};

// The signal at `seconds` from `center`, by straight lines. Separate loops let the first and the last vectorize.
inline Shape resample(const float* signal, float center, const Shape& seconds, float rate_hz) {
  constexpr std::int32_t kShift = 64;  // makes every offset positive, so that truncation is a floor
  std::array<std::int32_t, kShapePoints> whole;
  Shape points;
  for (std::size_t i = 0; i < kShapePoints; ++i) {
    const float offset = (center + kShift) + seconds[i] * rate_hz;
    whole[i] = static_cast<std::int32_t>(offset);
    points[i] = offset - static_cast<float>(whole[i]);
  }
  std::array<float, 2 * kShapePoints> pairs;
  for (std::size_t i = 0; i < kShapePoints; ++i) {
    std::memcpy(&pairs[2 * i], signal + (std::ptrdiff_t{whole[i]} - kShift), 2 * sizeof(float));
  }
  for (std::size_t i = 0; i < kShapePoints; ++i) {
    points[i] = pairs[2 * i] + points[i] * (pairs[2 * i + 1] - pairs[2 * i]);
  }
  return points;
}

// `scale` must bring the points to between -127 and 127.
inline void pack(const Shape& points, float scale, PackedShape& packed) {
  for (std::size_t i = 0; i < kShapePoints; ++i) {
    packed[i] = static_cast<std::int8_t>(static_cast<std::int32_t>(points[i] * scale + 128.5F) - 128);
  }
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
  lag_ = whole_samples(kBandLagSeconds, rate_hz);
  near_ = whole_samples(kFlankNearSeconds, rate_hz);
  span_ = whole_samples(kPeakSpanSeconds, rate_hz);
  far_ = whole_samples(kFlankFarSeconds, rate_hz);
  float total = -1.0F;
  for (std::size_t i = 0; i <= static_cast<std::size_t>(lag_); ++i) {
    const float turns = static_cast<float>(i) / (kHannPeriodSeconds * rate_hz);
    hann_[i] = math::square(math::cos_turns(turns));
    total += 2.0F * hann_[i];
  }
  for (float& weight : hann_) weight /= total;
}

void QrsBand::start(std::int64_t position, float level) {
  const auto lag = static_cast<std::size_t>(lag_);
  const auto around = 2 * static_cast<std::size_t>(reach());
  end_ = unsearched_ = position;
  input_.fill(2 * lag, level);
  smooth_.fill(around + 2 * lag, level);
  band_.fill(around, 0.0F);
}

std::size_t QrsBand::push(const float* samples, std::size_t count, Peaks& peaks) {
  filter(samples, count);
  const std::int64_t unsearched = known_through() + 1 - unsearched_;
  std::size_t found = 0;
  if (kLongQrsBlocks && unsearched >= kLeastPickerBlock && span_ >= kLeastPickerSpan) {
    found = pick_peaks(band_at(unsearched_), unsearched_, static_cast<std::size_t>(unsearched),
                       static_cast<std::size_t>(span_), peaks);
    unsearched_ += unsearched;
  } else {
    found = hop_to_peaks(peaks);
  }
  for (std::size_t i = 0; i < found; ++i) measure(peaks[i]);
  return found;
}

void QrsBand::filter(const float* samples, std::size_t count) {
  float* input = input_.fresh(count);
  std::copy_n(samples, count, input);

  float* smooth = smooth_.fresh(count);
  const float* middle = input - lag_;
  const float middle_weight = hann_[0];
  const float next_weight = hann_[1];
  for (std::size_t i = 0; i < count; ++i) {
    smooth[i] = middle_weight * middle[i] + next_weight * ((middle - 1)[i] + middle[i + 1]);
  }
  for (std::int32_t tap = 2; tap <= lag_; ++tap) {
    const float weight = hann_[static_cast<std::size_t>(tap)];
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
std::size_t QrsBand::hop_to_peaks(Peaks& peaks) {
  std::size_t found = 0;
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
    if (height > kLeastPeak && height > largest_magnitude(here - span_, span_)) peaks[found++].position = unsearched_;
    unsearched_ += span_ + 1;
  }
  return found;
}

void QrsBand::measure(QrsPeak& peak) const {
  const float* band = band_at(peak.position);
  float before = 0.0F;
  float after = 0.0F;
  for (std::int32_t i = near_ + 1; i <= far_; ++i) {
    before += math::abs(band[-i]);
    after += math::abs(band[i]);
  }
  const float top = math::abs(*band);
  const auto flank = [&](float sum) { return sum / static_cast<float>(far_ - near_) + kFlankFloor * top; };
  std::array<float, 4> logs = {top, flank(before), flank(after), top};  // the last fills the vector
  for (float& value : logs) value = rough_log(value);
  peak.size = logs[0];
  peak.before = logs[1];
  peak.after = logs[2];
  peak.sign = *band < 0.0F ? -1.0F : 1.0F;
}

float QrsBand::describe(QrsCandidate& candidate, float polarity) const {
  const std::int64_t peak = candidate.position;
  const float* band = band_at(peak);
  const float* smooth = smooth_.end() + static_cast<std::ptrdiff_t>(peak - end_) + lag_;
  const float top = math::abs(*band);

  std::int32_t lobe = 0;
  if (polarity * candidate.sign < 0.0F) {
    lobe = highest_near(band, near_, polarity);
    if (polarity * band[lobe] < kRivalLobeShare * top) lobe = 0;
  }
  const float center = static_cast<float>(lobe) + math::vertex_offset(band[lobe - 1], band[lobe], band[lobe + 1]);
  candidate.sign = band[lobe] < 0.0F ? -1.0F : 1.0F;

  const float per_top = 1.0F / top;
  Shape shape = resample(band, center, kShapeSeconds, rate_hz_);
  Shape outline = resample(smooth, center, kOutlineSeconds, rate_hz_);
  for (float& point : shape) point *= per_top;
  pack(shape, kShapeScale / math::sqrt(dsp::dot(shape.data(), shape.data(), kShapePoints) + kLeastShapeEnergy),
       candidate.shape);

  for (float& point : outline) point -= smooth[lobe];
  float lowest = outline[0];
  float highest = outline[0];
  for (std::size_t i = 1; i < kOutlinePoints; ++i) {
    lowest = std::min(lowest, outline[i]);
    highest = std::max(highest, outline[i]);
  }
  lowest = std::min(lowest, 0.0F);
  highest = std::max(highest, 0.0F);
  for (float& point : outline) point /= kOutlineKnee * top + math::abs(point);
  pack(outline, kShapeScale * candidate.sign, candidate.outline);
  candidate.sweep = rough_log(highest - lowest + kSweepFloor * top);
  return center;
}

}  // namespace wbs::ecg
