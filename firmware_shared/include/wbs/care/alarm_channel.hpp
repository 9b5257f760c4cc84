// Part of the alarm logic: what one ECG lead or the PPG has lately seen of the heart.
#pragma once

#include <cstddef>
#include <cstdint>

#include "wbs/care/alarm.hpp"
#include "wbs/dsp/ring_buffer.hpp"
#include "wbs/ecg/vf_detector.hpp"

namespace wbs::care {

// Earlier than any clock, and still safe to subtract from one.
inline constexpr Milliseconds kLongAgo = -4'000'000'000'000'000'000;

// A beat or a pulse.
struct Heartbeat {
  Milliseconds time = 0;
  ecg::VfDetector::Wave wave;  // if known
  bool trusted = false;
  bool after_gap = false;  // its interval is NaN
  bool unusual = false;
};

// The latest few intervals.
struct HeartRun {
  Milliseconds start = 0;
  Milliseconds end = 0;
  float bpm = math::kNan;  // NaN unless there are that many, unbroken and fresh
  float trusted = 0.0F;    // shares of their beats
  float unusual = 0.0F;
  bool steady = false;  // each is within 15 % of their mean
};

class HeartChannel {
 public:
  static constexpr std::size_t kLongestRun = 16;

  // What a beat must be to count.
  enum class BeatGrade : std::uint8_t { kAny, kTrusted, kTrustedAndUsual };

  void set_state(Milliseconds now, SensorState state);

  // Complexes far smaller than before are P waves, even if the detector has come to trust them, if they are rounder
  // too or the heart is in `standstill`. That holds across a time in which the lead was off.
  void add(const Heartbeat& beat, bool standstill);

  // A pulse has no shape to tell it by, so it is marked unusual if it comes far sooner than this heart's have.
  // During an `arrest` the usual interval is kept, so that a lasting tremor cannot become it.
  void add_pulse(Heartbeat pulse, bool arrest);

  // Takes the heart that it saw before it was last switched off for the one that it should be seeing now.
  void presume_heart();

  [[nodiscard]] SensorState state() const { return state_; }
  [[nodiscard]] bool on() const { return state_ == SensorState::kOn; }

  // When it last showed two trusted beats in a row or was switched on, or its timeout was last reset.
  [[nodiscard]] Milliseconds last_readable() const { return last_readable_; }

  // For a time in which unreadable signal is no fault of the sensor: in motion, or in an arrest.
  void reset_signal_timeout(Milliseconds now) { last_readable_ = now; }

  // Whether it has shown two trusted beats in a row since `time`.
  [[nodiscard]] bool beating_since(Milliseconds time) const { return last_pair_ >= time; }

  [[nodiscard]] HeartRun run(Milliseconds now, std::size_t intervals) const;
  [[nodiscard]] int count(Milliseconds from, Milliseconds to, BeatGrade grade) const;

  // The time without a beat up to `known`, less `unsettled`; or an interval that has only just ended. It is 0 unless
  // a heart has been seen for sure, and was beating in the half minute before.
  [[nodiscard]] Milliseconds pause(Milliseconds known, Milliseconds unsettled) const;

  [[nodiscard]] bool knows_height() const { return math::is_finite(usual_height_); }

  // Whether `height` is below this share of the usual beat's. False if either is unknown.
  [[nodiscard]] bool below(float height, float share) const { return height < share * usual_height_; }

 private:
  [[nodiscard]] bool is_p_wave(const Heartbeat& beat) const;

  dsp::RingBuffer<Heartbeat, kLongestRun + 1> beats_;
  Milliseconds since_ = kLongAgo;  // in this state
  Milliseconds last_readable_ = kLongAgo;
  Milliseconds last_pair_ = kLongAgo;
  float usual_height_ = math::kNan;
  float former_height_ = math::kNan;    // of an earlier placement
  float usual_steepness_ = math::kNan;  // also of an earlier placement, until a beat is learned
  float usual_interval_ = math::kNan;   // the usual interval between pulses, in ms
  std::uint8_t p_waves_ = 0;            // since the last beat, counted only while they are few
  bool established_ = false;
  SensorState state_ = SensorState::kOff;
};

}  // namespace wbs::care
