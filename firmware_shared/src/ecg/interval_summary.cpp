#include "wbs/ecg/interval_summary.hpp"

namespace wbs::ecg {
namespace {

constexpr float kMostQrsSdSeconds = 0.025F;  // widths that scatter more are withheld

}  // namespace

void IntervalSummary::add(const Waves& waves) {
  const bool normal = waves.quality >= kTrusted && !waves.beat.unusual && math::is_finite(qrs_of(waves));
  const bool valid = normal && after_normal_ && math::is_finite(waves.beat.interval);
  after_normal_ = normal;
  ++seen_;
  if (!valid) return;
  rr_.add(waves.beat.interval);
  qrs_.add(qrs_of(waves));
  const float place = qt_of(waves) / kBinWidth;
  if (!(place > 0.0F && place < static_cast<float>(kBins))) return;
  QtBin& bin = bins_[static_cast<std::size_t>(place)];
  bin = {bin.count + 1, bin.qt_sum + qt_of(waves), bin.rr_sum + waves.beat.interval};
  ++with_qt_;
}

IntervalSummary::QtBin IntervalSummary::fullest_span() const {
  constexpr std::size_t kSpan = 5;  // bins, or 80 ms
  QtBin fullest;
  for (std::size_t first = 0; first + kSpan <= kBins; ++first) {
    QtBin span;
    for (std::size_t i = first; i < first + kSpan; ++i) {
      span = {span.count + bins_[i].count, span.qt_sum + bins_[i].qt_sum, span.rr_sum + bins_[i].rr_sum};
    }
    if (span.count > fullest.count) fullest = span;
  }
  return fullest;
}

Intervals IntervalSummary::result() const {
  constexpr std::int32_t kFewest = 5;
  constexpr std::int32_t kMostBeatsPerValid = 4;
  Intervals found{rr_.count(), math::kNan, math::kNan, math::kNan, math::kNan};
  if (found.beats < kFewest || found.beats < (seen_ + (kMostBeatsPerValid - 1)) / kMostBeatsPerValid) return found;
  found.rr = rr_.mean();
  if (qrs_.variance() <= math::square(kMostQrsSdSeconds)) found.qrs = qrs_.mean();
  const QtBin span = fullest_span();
  // Over half of the valid beats, and two thirds of those with a T end.
  if (span.count >= kFewest && 2 * span.count > found.beats && 3 * span.count >= 2 * with_qt_) {
    found.qt = span.qt_sum / static_cast<float>(span.count);
    found.qtc = corrected_qt(found.qt, span.rr_sum / static_cast<float>(span.count));
  }
  return found;
}

}  // namespace wbs::ecg
