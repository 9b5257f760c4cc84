// Third part of the beat detector: which candidates are beats, given their odds and the rhythm.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>

#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/dsp/sink.hpp"
#include "wbs/ecg/generated/ecg.hpp"
#include "wbs/ecg/qrs_candidate.hpp"
#include "wbs/ecg/qrs_classifier.hpp"

namespace wbs::ecg {

// A candidate with odds of 20 to 1 is a beat once 0.21 s have shown no better rival. Doubtful ones wait for the next
// sure beat, but at most 1.7 s. Then the sequence with the best sum of odds and rhythm bonuses is chosen. The bonus
// is weighted by how regular the rhythm has been, so it has little say in fibrillation.
class BeatSelector {
 public:
  // Forgets everything. Positions count samples at `working_rate_hz`, and times at `rate_hz`.
  void start(float rate_hz, float working_rate_hz, float leniency);
  void restart(float rate_hz) { start(rate_hz, working_rate_hz_, leniency_); }

  // Call for every peak, in order, after settle(position - 1). Each of the three steps says whether the next is worth
  // its cost: classify() needs the peak's description and sets its odds, and add() needs its time too.
  bool admits(const QrsPeak& peak);
  bool classify(QrsCandidate& candidate);
  void add(const QrsCandidate& candidate);

  // Makes the decisions that are due once every peak up to `position` is known.
  void settle(std::int64_t position, Sink<Beat> sink) {
    while (due_ <= position) decide(sink);
  }

  // Decides all that is pending. The next beat will have no interval.
  void close(Sink<Beat> sink);

  // The position of the oldest candidate that is not decided yet.
  [[nodiscard]] std::int64_t undecided_from() const { return pending_.empty() ? kNever : pending_[0].position; }

  [[nodiscard]] float polarity() const { return learning_ ? 0.0F : classifier_.polarity(); }

 private:
  static constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();
  // Peaks are more than 0.1 s apart, and none waits longer than 1.7 s.
  static constexpr std::size_t kMaxPending = 19;
  static constexpr float kFirstInterval = 0.8F;     // s; 75 bpm is assumed until beats tell
  static constexpr float kFirstConfidence = 0.75F;  // squared, it is just above kTrusted

  // Bit i stands for pending_[i].
  using Choice = std::uint32_t;

  [[nodiscard]] float seconds_between(Instant earlier, Instant later) const {
    return samples_between(earlier, later) * period_;
  }
  [[nodiscard]] float fit(float interval) const;
  [[nodiscard]] float bonus(float interval) const;
  [[nodiscard]] float since_beat(Instant time) const;
  [[nodiscard]] bool oldest_has_a_chance() const;
  [[nodiscard]] Choice best_choice(std::size_t count, bool ends_on_last) const;

  void favor_twin(QrsCandidate& candidate);
  void finish_learning();
  void schedule();
  void decide(Sink<Beat> sink);
  void accept(const QrsCandidate& beat, Sink<Beat> sink);

  float period_ = 0.0F;
  float working_rate_hz_ = 0.0F;
  float leniency_ = 0.0F;
  std::int32_t wait_ = 0;
  std::int32_t search_back_ = 0;

  QrsClassifier classifier_;
  bool learning_ = true;
  std::int32_t trusted_beats_ = 0;  // since learning, counted only until there are enough
  std::int64_t last_trusted_ = 0;
  dsp::RingBuffer<QrsCandidate, kMaxPending> pending_;
  std::int64_t due_ = kNever;
  std::int64_t last_sure_ = -1;  // the position of the latest candidate with sure odds
  std::size_t sure_count_ = 0;   // the pending candidates up to the sure one that is due; 0 if time ran out instead

  PackedShape tall_outline_{};  // of the last tall candidate
  std::int64_t tall_position_ = 0;

  bool has_beat_ = false;
  Instant last_beat_;
  std::array<float, 5> intervals_ = {kFirstInterval, kFirstInterval, kFirstInterval, kFirstInterval, kFirstInterval};
  float typical_interval_ = kFirstInterval;
  float regularity_ = 0.0F;

  float best_dropped_ = -math::kInfinity;  // the odds of the likeliest candidate dropped since the last beat
  float confidence_ = kFirstConfidence;    // in recent beats
};

}  // namespace wbs::ecg
