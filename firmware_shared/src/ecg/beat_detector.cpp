#include "wbs/ecg/beat_detector.hpp"

#include <algorithm>
#include <array>

#include "qrs_math.hpp"
#include "wbs/ecg/ecg_history.hpp"

namespace wbs::ecg {
namespace {

constexpr float kRefineSeconds = 0.012F;       // how far the full-rate peak is sought to either side
constexpr std::int32_t kLeastRefineReach = 2;  // samples
constexpr float kLobeSeconds = 0.12F;          // the farthest that a beat's time lies before its peak in the band
constexpr float kFlickerSeconds = 0.06F;       // to either side of a peak
constexpr std::size_t kMostFlickerValues = 3;  // that an idle converter toggles between
constexpr std::int32_t kFewestToVary = 11;     // samples that plainly_varies() needs

// Looks for four different values in eight sets at once. It may miss them.
bool plainly_varies(const float* samples, std::int32_t count) {
  const std::ptrdiff_t step = (count - 8) / 3;
  std::uint32_t found = 0;
  for (const float* x = samples; x < samples + 8; ++x) {
    const float a = x[0];
    const float b = x[step];
    const float c = x[2 * step];
    const float d = x[3 * step];
    found |= all_of(a != b, a != c, a != d, b != c, b != d, c != d);
  }
  return found != 0;
}

}  // namespace

Status BeatDetector::configure(const BeatConfig& config, float leniency) {
  if (const Status status = check(config); status != Status::kOk) return status;
  const float rate_hz = config.rate_hz;
  decimator_.configure(rate_hz, kQrsWorkingRateHz);
  rate_hz_ = rate_hz;
  working_rate_hz_ = rate_hz / static_cast<float>(decimator_.factor());
  refine_reach_ = std::max<std::int32_t>(kLeastRefineReach, whole_samples(kRefineSeconds, rate_hz));
  flicker_reach_ = whole_samples(kFlickerSeconds, working_rate_hz_);
  raw_end_ = position_ = segment_start_ = 0;
  raw_.fill(qrs_raw_past(static_cast<std::size_t>(rate_hz)), 0.0F);
  gaps_.configure(working_rate_hz_);
  band_.configure(working_rate_hz_);
  selector_.start(rate_hz_, working_rate_hz_, leniency);
  return Status::kOk;
}

void BeatDetector::push(const float* samples, std::size_t count, Sink<Beat> sink) {
  push(samples, count, sink, nullptr);
}

void BeatDetector::push(const float* samples, std::size_t count, Sink<Beat> sink, EcgHistory* history) {
  const std::size_t block = std::min(kRawBlock, kQrsBlock * decimator_.factor());
  std::array<float, kQrsBlock + 1> means;
  for (std::size_t first = 0; first < count; first += block) {
    const std::size_t taken = std::min(block, count - first);
    std::copy_n(samples + first, taken, raw_.fresh(taken));
    raw_.advance(taken);
    raw_end_ += static_cast<std::int64_t>(taken);
    const std::size_t made = decimator_.push(samples + first, taken, means.data());
    if (history != nullptr) history->push(means.data(), made);
    follow(means.data(), made, sink);
  }
}

void BeatDetector::flush(Sink<Beat> sink) {
  if (gaps_.in_signal()) end_segment(sink);
}

std::int64_t BeatDetector::settled() const {
  const std::int64_t searched = gaps_.in_signal() ? band_.known_through() : position_;
  const std::int64_t peak =
      std::min(searched, selector_.undecided_from()) - whole_samples(kLobeSeconds, working_rate_hz_);
  return peak * static_cast<std::int64_t>(decimator_.factor());
}

void BeatDetector::follow(float* means, std::size_t count, Sink<Beat> sink) {
  while (count > 0) {
    const bool in_signal = gaps_.in_signal();
    const std::size_t run = in_signal ? gaps_.take_signal(means, count) : gaps_.skip_gap(means, count);
    position_ += static_cast<std::int64_t>(run);
    if (in_signal) {
      search(means, run, sink);
      selector_.settle(band_.known_through(), sink);
      if (run < count) end_segment(sink);
    } else if (run < count) {
      // Electrodes may have moved during a long gap.
      if (gaps_.after_long_gap()) selector_.restart(rate_hz_);
      segment_start_ = position_;
      band_.start(position_, means[run]);
    }
    means += run;
    count -= run;
  }
}

void BeatDetector::search(const float* means, std::size_t count, Sink<Beat> sink) {
  QrsBand::Peaks peaks;
  const std::size_t found = band_.push(means, count, peaks);
  for (std::size_t i = 0; i < found; ++i) {
    const QrsPeak& peak = peaks[i];
    selector_.settle(peak.position - 1, sink);
    if (is_flicker(peak.position) || !selector_.admits(peak)) continue;
    QrsCandidate candidate;
    static_cast<QrsPeak&>(candidate) = peak;
    const float offset = band_.describe(candidate, selector_.polarity());
    if (!selector_.classify(candidate)) continue;
    candidate.time = refine(decimator_.input_time(peak.position, offset), candidate.sign);
    selector_.add(candidate);
  }
}

void BeatDetector::end_segment(Sink<Beat> sink) {
  const float level = gaps_.last();
  for (std::int32_t i = 0; i < band_.lookahead(); ++i) search(&level, 1, sink);
  selector_.close(sink);
}

// An idle converter toggles between a few counts. Gain drops out of the detector, so each toggle would look like a
// beat.
bool BeatDetector::is_flicker(std::int64_t peak) const {
  const auto factor = static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t first = std::max(segment_start_, peak - flicker_reach_) * factor;
  const std::int64_t end = std::min(position_, peak + flicker_reach_ + 1) * factor;
  const float* raw = raw_.end() + static_cast<std::ptrdiff_t>(first - raw_end_);
  const auto count = static_cast<std::int32_t>(end - first);
  if (kLongQrsBlocks && count >= kFewestToVary && plainly_varies(raw, count)) return false;
  std::array<float, kMostFlickerValues> values = {math::kNan, math::kNan, math::kNan};
  std::size_t distinct = 0;
  for (std::int32_t i = 0; i < count; ++i) {
    const float value = raw[i];
    if (value == values[0] || value == values[1] || value == values[2]) continue;
    if (distinct == values.size()) return false;
    values[distinct++] = value;
  }
  return true;
}

// Moves to the extreme of the full-rate samples, unless they have none nearby, as on a clipped peak.
Instant BeatDetector::refine(Instant estimate, float sign) const {
  const auto factor = static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t earliest = segment_start_ * factor;
  const std::int64_t latest = position_ * factor - 1;
  const std::int64_t nearest = estimate.sample + (estimate.fraction < 0.5F ? 0 : 1);
  if (nearest - refine_reach_ < earliest || nearest + refine_reach_ > latest) {
    return {std::clamp(nearest, earliest, latest), 0.0F};
  }
  const float* raw = raw_.end() + static_cast<std::ptrdiff_t>(nearest - raw_end_);
  const std::int32_t top = highest_near(raw, refine_reach_, sign);
  if (top == -refine_reach_ || top == refine_reach_) return estimate;
  if (!math::is_sample(raw[top - 1] + raw[top] + raw[top + 1])) return estimate;
  if (raw[top + 1] == raw[top] && (top + 2 > refine_reach_ || raw[top + 2] == raw[top] || raw[top - 1] == raw[top]))
    return estimate;
  return instant_at(nearest + top, math::vertex_offset(raw[top - 1], raw[top], raw[top + 1]));
}

}  // namespace wbs::ecg
