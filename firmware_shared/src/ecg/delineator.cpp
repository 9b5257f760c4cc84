#include "wbs/ecg/delineator.hpp"

#include <algorithm>

namespace wbs::ecg {
namespace {

constexpr float kDelineatorBlockSeconds = 0.25F;

// A next beat shortens the search only if it follows within 0.92 s, and the detector may take 2 s to report it.
constexpr float kNextBeatTimeoutSeconds = 2.92F;
constexpr float kDistantBeatSeconds = 1.0F;      // a next beat this far lies beyond the window
constexpr std::int32_t kNextBeatGuardSteps = 2;  // of the window's grid

}  // namespace

float corrected_qt(float qt, float rr) { return rr > 0.0F ? qt * math::exp(math::log(rr) / -3.0F) : math::kNan; }

Status Delineator::configure(const WavesConfig& config) {
  if (const Status status = configure_for_intervals(config.rate_hz); status != Status::kOk) return status;
  config_ = config;
  mark_ = &Delineator::mark_all;
  return Status::kOk;
}

Status Delineator::configure_for_intervals(float rate_hz) {
  const WavesConfig config{rate_hz};
  if (const Status status = check(config); status != Status::kOk) return status;
  config_ = config;
  decimator_.configure(config.rate_hz, kWorkingRateHz);
  longest_block_ = static_cast<std::size_t>(math::floor_to_int(kDelineatorBlockSeconds * config.rate_hz));
  timeout_ = math::round_to_int(kNextBeatTimeoutSeconds * config.rate_hz);
  mark_ = &Delineator::mark_intervals;
  next_ = 0;
  means_ = samples_ = 0;
  has_pending_ = false;
  last_t_end_ = math::kNan;
  p_waves_ = {};
  return Status::kOk;
}

void Delineator::push(const float* samples, std::size_t count, Sink<Waves> sink) {
  std::array<float, kMostMeans> means;
  for (std::size_t first = 0; first < count; first += longest_block_) {
    if (has_pending_ && samples_ - pending_.time.sample > timeout_) report(math::kNan, sink);
    const std::size_t taken = std::min(longest_block_, count - first);
    const auto made = static_cast<std::int32_t>(decimator_.push(samples + first, taken, means.data()));
    const std::int32_t before_wrap = std::min(made, kHistory - next_);
    std::copy_n(means.data(), before_wrap, history_.data() + next_);
    std::copy_n(means.data() + before_wrap, made - before_wrap, history_.data());
    next_ = (next_ + made) % kHistory;
    means_ += made;
    samples_ += static_cast<std::int64_t>(taken);
  }
}

void Delineator::add(const Beat& beat, Sink<Waves> sink) {
  if (has_pending_) report(samples_between(pending_.time, beat.time) / config_.rate_hz, sink);
  pending_ = beat;
  has_pending_ = true;
}

void Delineator::flush(Sink<Waves> sink) {
  if (has_pending_) report(math::kNan, sink);
}

void Delineator::report(float interval_after, Sink<Waves> sink) {
  has_pending_ = false;
  sink((this->*mark_)(interval_after));
}

Waves Delineator::mark_intervals(float interval_after) {
  return waves_of(mark_waves(pending_window(interval_after), pending_.interval, interval_after), math::kNan);
}

Waves Delineator::mark_all(float interval_after) {
  const WaveMarks marks = config_.amon_rule
                              ? mark_waves_amon(pending_window(interval_after))
                              : mark_waves(pending_window(interval_after), pending_.interval, interval_after);
  const float pr = measure_pr(marks);
  last_t_end_ = marks.t_end;
  return waves_of(marks, pr);
}

Waves Delineator::waves_of(const WaveMarks& marks, float pr) const {
  const float qtc = corrected_qt(marks.t_end - marks.qrs_onset, pending_.interval);
  return {pending_,
          marks.qrs_onset,
          marks.qrs_offset,
          marks.t_end,
          qtc,
          std::min(pending_.quality, marks.clarity),
          marks.qrs_onset - pr,
          pr};
}

// The window ends before the next beat, since later samples may or may not have come yet.
BeatWindow Delineator::pending_window(float interval_after) const {
  std::int32_t wanted = BeatWindow::kSize;
  if (interval_after < kDistantBeatSeconds) {
    wanted = std::min(
        wanted, BeatWindow::kPeak - kNextBeatGuardSteps + math::floor_to_int(interval_after * BeatWindow::kRateHz));
  }
  BeatWindow window;
  window.known = resample(BeatWindow::kPeak, wanted, window.values.data());
  return window;
}

float Delineator::measure_pr(const WaveMarks& marks) {
  if (!(marks.qrs_activity > 0.0F)) return math::kNan;
  PWaveFinder::Segment segment;
  const float steps_before = (PWaveFinder::kSize - 1) - marks.qrs_onset * BeatWindow::kRateHz;
  if (resample(steps_before, PWaveFinder::kSize, segment.data()) < PWaveFinder::kSize) return math::kNan;
  const float t_end = math::is_nan(last_t_end_) ? usual_t_end(pending_.interval) : last_t_end_;
  return p_waves_.measure_pr(segment, marks.qrs_activity, pending_.interval + marks.qrs_onset - t_end,
                             pending_.unusual);
}

// Interpolates linearly onto the grid, from `steps_before` the pending beat. Returns how many values precede a gap.
std::int32_t Delineator::resample(float steps_before, std::int32_t wanted, float* values) const {
  const auto factor = static_cast<std::int64_t>(decimator_.factor());
  const std::int64_t run = pending_.time.sample / factor;
  if (run > means_ || means_ - run > kHistory) return 0;
  const float step = config_.rate_hz / (static_cast<float>(factor) * BeatWindow::kRateHz);
  const float peak = samples_between(decimator_.input_time(run), pending_.time) / static_cast<float>(factor);
  const Instant start = instant_at(run, peak - step * steps_before);
  if (start.sample < 0 || means_ - start.sample > kHistory) return 0;

  const auto stored = static_cast<std::int32_t>(means_ - start.sample);
  const std::int32_t oldest = next_ - stored + (next_ < stored ? kHistory : 0);
  const float* history = history_.data();
  const auto mean = [&](std::int32_t i) { return history[oldest + i - (oldest + i < kHistory ? 0 : kHistory)]; };
  const float level = mean(0);  // raw counts can have an offset that would swamp float32 sums
  std::int32_t known = 0;
  for (; known < wanted; ++known) {
    const float place = start.fraction + step * static_cast<float>(known);
    const auto whole = static_cast<std::int32_t>(place);
    if (whole + 1 >= stored) break;
    const float left = mean(whole);
    values[known] = (left - level) + (place - static_cast<float>(whole)) * (mean(whole + 1) - left);
    if (!math::is_sample(values[known])) break;
  }
  return known;
}

}  // namespace wbs::ecg
