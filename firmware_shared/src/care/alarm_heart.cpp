#include "wbs/care/alarm_heart.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

using BeatGrade = HeartChannel::BeatGrade;

// A rate must pass its limit over a short run, and come this near it over one twice as long. One pause or a brief
// salvo then raises nothing, and an irregular rhythm that hovers at the limit does.
constexpr float kNearLimit = 1.15F;
constexpr std::size_t kSlowRun = 2;
constexpr std::size_t kFastRun = 8;

constexpr float kMostlyTrusted = 0.7F;  // shares of trusted beats
constexpr float kCleanTrusted = 0.9F;
constexpr float kNoiseHz = 10.0F;
constexpr float kFlutterBpm = 180.0F;
constexpr float kCountableBpm = 285.0F;
constexpr float kLeastNarrowness = 1.4F;  // the waves' frequency over the rate, which is 1 for a sine

// The values from here on are tuned.
constexpr float kRateAgreement = 0.1F;  // the share by which two channels' rates may differ
constexpr float kMostUnusual = 0.5F;    // the share of unusual beats in an ordered rhythm
constexpr std::size_t kOrderedRun = 4;  // intervals that show an ordered rhythm

// Asystole. Heights are shares of the usual beat's.
constexpr float kMaskingHeight = 0.5F;     // noise above kNoiseHz that is this tall could hide beats
constexpr float kMaskingRoughness = 2.0F;  // so could a mean step between samples of this size
constexpr float kPossibleBeatHeight = 0.6F;
constexpr Milliseconds kSearchBackDelay = 2000;  // until the detector has settled a doubtful beat
constexpr Milliseconds kPauseStartMargin = 200;
constexpr Milliseconds kPauseEndMargin = 600;
constexpr int kRefutingDoubtfulBeats = 3;  // where one trusted beat is enough
constexpr int kRefutingPulses = 2;

// Fibrillation.
constexpr std::size_t kRefutingOrderedBeats = 3;
constexpr Milliseconds kOrderedMemory = 5600;  // of which the last second or two are not classified yet

// Bradycardia.
constexpr Milliseconds kChannelSkew = 100;  // between two channels' times for one beat
constexpr float kRefutingRateRatio = 1.4F;  // a steady channel this much faster refutes it
constexpr int kMostBeatsInCleanRun = 6;     // seen by another channel during a run of five
constexpr int kMostBeatsInRun = 5;
constexpr int kPulseVoteWeight = 2;          // where a lead against a lead counts 1
constexpr float kLeastTrustedOnLead = 0.5F;  // the share of trusted beats that a lone lead needs

bool rates_agree(const HeartRun& a, const HeartRun& b) { return math::abs(a.bpm - b.bpm) < kRateAgreement * a.bpm; }

}  // namespace

bool HeartFusion::fibrillates(std::size_t i) const {
  if (i == kPpg || !channels[i].on() || !waves[i].fibrillating) return false;
  // A lead that has never shown a beat, and has more hum than waves, is not on the skin.
  if (!channels[i].knows_height()) return waves[i].roughness < waves[i].height;
  return !channels[i].below(waves[i].height, kFineVfHeight);
}

HeartRun HeartFusion::run(std::size_t i, Milliseconds now, std::size_t intervals) const {
  return usable(i) ? channels[i].run(now, intervals) : HeartRun{};
}

bool HeartFusion::quiet(float share) const {
  for (std::size_t i = 0; i < lead_count; ++i) {
    if (channels[i].on() && !channels[i].below(waves[i].height, share)) return false;
  }
  return true;
}

AlarmFinding HeartFusion::asystole(Milliseconds known, bool flushed, Milliseconds limit) const {
  Milliseconds longest = 0;
  for (std::size_t i = 0; i < lead_count; ++i) {
    if (fibrillates(i)) return {};
    const bool masked = (waves[i].hz > kNoiseHz && !channels[i].below(waves[i].height, kMaskingHeight)) ||
                        (waves[i].roughness > 0.0F && !channels[i].below(waves[i].roughness, kMaskingRoughness));
    // A tall wave may yet turn out to be a beat.
    const Milliseconds unsettled =
        flushed || channels[i].below(waves[i].height, kPossibleBeatHeight) ? 0 : kSearchBackDelay;
    if (!masked) longest = std::max(longest, channels[i].pause(known, unsettled));
  }
  if (longest < limit) return {};
  // The margins leave out the beats on either side of the pause, and the pulse that the first one sends.
  const Milliseconds from = known - limit + kPauseStartMargin;
  const Milliseconds to = known - kPauseEndMargin;
  for (std::size_t i = 0; i < lead_count; ++i) {
    if (channels[i].count(from, to, BeatGrade::kTrusted) >= 1 ||
        channels[i].count(from, to, BeatGrade::kAny) >= kRefutingDoubtfulBeats)
      return {};
  }
  // A hand that jerks or trembles as the heart stops gives trusted pulses too, but few, or at another rate.
  const int pulses = channels[kPpg].count(from, known, BeatGrade::kTrustedAndUsual);
  if (usable(kPpg) && pulses >= kRefutingPulses && 2 * pulses > channels[kPpg].count(from, known, BeatGrade::kAny))
    return {};
  return AlarmCause{AlarmReason::kNoQrs, static_cast<float>(longest) / 1000.0F};
}

AlarmFinding HeartFusion::fibrillation(Milliseconds now) const {
  AlarmFinding found;
  for (std::size_t i = 0; i < lead_count; ++i) {
    if (fibrillates(i)) found = AlarmCause{AlarmReason::kFibrillatoryWaves, 60.0F * waves[i].hz};
  }
  if (!found) return {};
  // Wide beats in quick succession, or a runner's, swing like fibrillation but keep the wearer's own shape.
  if (ordered_beats.size() >= kRefutingOrderedBeats &&
      now - ordered_beats.newest(kRefutingOrderedBeats - 1) < kOrderedMemory)
    return {};
  for (std::size_t i = first(); i <= kPpg; i = after(i)) {
    const HeartRun beats = run(i, now, kOrderedRun);
    const bool ordered = i == kPpg ? (beats.steady || beats.trusted > kCleanTrusted) && beats.unusual < kMostUnusual
                                   : !fibrillates(i) || beats.unusual < kMostUnusual;
    if (ordered && beats.trusted >= kMostlyTrusted && beats.bpm < kFlutterBpm) return {};
  }
  return found;
}

AlarmFinding HeartFusion::bradycardia(Milliseconds now, float limit_bpm) const {
  for (std::size_t i = first(); i <= kPpg; i = after(i)) {
    const HeartRun own = run(i, now, 2 * kSlowRun);
    if (!(own.bpm < kNearLimit * limit_bpm && own.trusted > 0.0F) || (i == kPpg && doubts_pulse)) continue;
    const HeartRun latest = run(i, now, kSlowRun);
    const float bpm = latest.bpm;
    if (!(bpm < limit_bpm)) continue;
    int confirming = 0;
    int firmly_confirming = 0;
    int refuting = 0;
    for (std::size_t other = first(); other <= kPpg; other = after(other)) {
      if (other == i || !usable(other)) continue;
      // The run has five beats. A channel that saw more in the same time saw those that were missed.
      const BeatGrade grade = other == kPpg ? BeatGrade::kTrustedAndUsual : BeatGrade::kTrusted;
      const int seen = channels[other].count(own.start - kChannelSkew, own.end + kChannelSkew, grade);
      const HeartRun theirs = run(other, now, 2 * kSlowRun);
      const bool beats_on = theirs.steady && theirs.trusted >= kMostlyTrusted &&
                            (other != kPpg || theirs.unusual < kMostUnusual) && theirs.bpm > kRefutingRateRatio * bpm &&
                            2 * theirs.end >= latest.start + latest.end;
      const bool knows_better = other != kPpg && theirs.trusted > own.trusted && theirs.bpm > kNearLimit * limit_bpm;
      // One long interval is this lead's dropout if another shows any beats in it.
      const bool fills_pause = other != kPpg && bpm * kRefutingRateRatio < own.bpm &&
                               channels[other].count(latest.start + kPauseStartMargin, latest.end - kPauseStartMargin,
                                                     BeatGrade::kAny) >= kRefutingDoubtfulBeats;
      if (beats_on || knows_better || fills_pause ||
          seen > (own.trusted > kCleanTrusted ? kMostBeatsInCleanRun : kMostBeatsInRun)) {
        // A weak beat may send no pulse, but no pulse comes without a beat.
        refuting += i == kPpg || (other == kPpg && beats_on) ? kPulseVoteWeight : 1;
      } else if (rates_agree(own, theirs)) {
        ++confirming;
        firmly_confirming += theirs.trusted >= kMostlyTrusted ? 1 : 0;
      }
    }
    const bool accepted = refuting > 0
                              ? own.trusted > kCleanTrusted && firmly_confirming >= refuting
                              : confirming > 0 || own.trusted >= (i == kPpg ? kMostlyTrusted : kLeastTrustedOnLead);
    if (accepted) {
      return AlarmCause{i == kPpg ? AlarmReason::kSlowPulse : AlarmReason::kSlowBeats, bpm};
    }
  }
  return {};
}

bool HeartFusion::is_surely_slower(Milliseconds now, float bpm) const {
  if (!ordered_beats.full() || last_ventricular > ordered_beats[0] ||
      now - std::min(last_trusted, ordered_beats.newest()) > kOrderedMemory)
    return false;
  return 60'000.0F * (kOrderedBeats - 1) < bpm * static_cast<float>(ordered_beats.newest() - ordered_beats[0]);
}

AlarmFinding HeartFusion::tachycardia(Milliseconds now, float limit_bpm) const {
  if (is_surely_slower(now, limit_bpm / kNearLimit)) return {};
  for (std::size_t i = first(); i <= kPpg; i = after(i)) {
    const HeartRun own = run(i, now, kFastRun);
    if (!(own.bpm > limit_bpm) || (i == kPpg && doubts_pulse)) continue;
    const HeartRun longer = run(i, now, 2 * kFastRun);
    if (!(longer.bpm > limit_bpm / kNearLimit)) continue;
    int confirming = 0;
    int refuting = 0;
    for (std::size_t other = first(); other <= kPpg; other = after(other)) {
      if (other == i) continue;
      const HeartRun seen = run(other, now, kFastRun);
      if (rates_agree(own, seen)) {
        confirming += seen.trusted + own.trusted >= kMostlyTrusted ? 1 : 0;
      } else if (seen.bpm < limit_bpm / kNearLimit && seen.trusted >= kMostlyTrusted &&
                 (other != kPpg || seen.steady)) {
        ++refuting;
      }
    }
    // A fast heart often sends only every other pulse, so a clean lead outweighs one channel that refutes it.
    if (i != kPpg && longer.trusted >= kCleanTrusted) ++confirming;
    // The wide complexes of a ventricular tachycardia are seldom trusted, but they come like clockwork.
    const bool accepted = confirming > 0 || longer.trusted >= (i == kPpg ? kCleanTrusted : kMostlyTrusted) ||
                          (i != kPpg && longer.steady);
    if (accepted && confirming >= refuting) {
      return AlarmCause{i == kPpg ? AlarmReason::kFastPulse : AlarmReason::kFastBeats, own.bpm};
    }
  }
  return {};
}

AlarmFinding HeartFusion::ventricular_tachycardia(Milliseconds now, const VentricularRun::Salvo& salvo) const {
  // No such run leaves the pulse as it was.
  for (const std::size_t intervals : {kOrderedRun + 1, kFastRun}) {
    const HeartRun pulses = run(kPpg, now, intervals);
    const bool spans_it = pulses.start < salvo.start && pulses.end > salvo.end;
    if (spans_it && pulses.steady && pulses.trusted >= kMostlyTrusted && pulses.bpm * kNearLimit < salvo.bpm) return {};
  }
  if (salvo.is_doubtful && !usable(kPpg)) return {};
  return AlarmCause{AlarmReason::kVentricularBeats, salvo.bpm};
}

AlarmFinding HeartFusion::periodic_tachycardia(Milliseconds now, float limit_bpm) const {
  if (is_surely_slower(now, limit_bpm / kNearLimit)) return {};
  AlarmFinding found;
  for (std::size_t i = first(); i <= kPpg; i = after(i)) {
    const HeartRun beats = run(i, now, kOrderedRun);
    // Where the beats can be counted, they decide.
    if (beats.trusted >= kMostlyTrusted && (i != kPpg || (beats.steady && beats.bpm < limit_bpm / kNearLimit)))
      return {};
    if (i == kPpg || !channels[i].on() || channels[i].below(waves[i].height, kFineVfHeight)) continue;
    // Beyond what the detector can count, only narrow complexes are believed: a tremor or hum never rests.
    const bool is_heart = periodic_bpm[i] < kCountableBpm ? waves[i].hz < kNoiseHz
                                                          : waves[i].hz > kLeastNarrowness * periodic_bpm[i] / 60.0F;
    if (periodic_bpm[i] > limit_bpm && is_heart) found = AlarmCause{AlarmReason::kFastBeats, periodic_bpm[i]};
  }
  return found;
}

bool HeartFusion::counts_beats(Milliseconds now) const {
  for (std::size_t i = first(); i <= kPpg; i = after(i)) {
    if (run(i, now, kOrderedRun).trusted >= kMostlyTrusted) return true;
  }
  return false;
}

bool HeartFusion::shows_rate(Milliseconds now, std::size_t intervals, float above_bpm, float below_bpm) const {
  bool shown = false;
  for (std::size_t i = first(); i < kPpg || (i == kPpg && !shown); i = after(i)) {
    const HeartRun beats = run(i, now, intervals);
    if (beats.trusted < kMostlyTrusted) continue;
    // One lead can miss beats that another sees, so the fastest is believed.
    if (beats.bpm >= below_bpm) return false;
    shown = shown || beats.bpm > above_bpm;
  }
  return shown || (pulse_reading > above_bpm && pulse_reading < below_bpm);
}

}  // namespace wbs::care
