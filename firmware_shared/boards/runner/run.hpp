// One stage's run: its input, a place for its state, and what it gives.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <new>
#include <type_traits>

#include "../machine.hpp"
#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/math.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::runner {

// The output is rows of 64-bit words. A word is an integer, unless its upper half is one of these.
inline constexpr std::uint64_t kFloatMark = std::uint64_t{0x7FF0'0001} << 32U;
inline constexpr std::uint64_t kRowEnd = std::uint64_t{0x7FF0'0002} << 32U;

// Frames in each push, as a device would buffer them.
inline constexpr std::size_t kBlock = 16;

struct Run {
  float rate_hz;
  std::size_t count;  // frames in each signal
  std::array<const float*, 5> signals;
  std::byte* state;
  std::size_t state_capacity;
  std::size_t state_used;
  std::uint64_t* next_word;
  std::uint64_t* last_word;

  // Off the stack, so that state and stack are measured apart.
  template <class Stage>
  Stage& make() {
    const std::size_t offset = (state_used + alignof(Stage) - 1) / alignof(Stage) * alignof(Stage);
    state_used = offset + sizeof(Stage);
    if (state_used > state_capacity) machine::fail("the state is too large");
    return *new (state + offset) Stage;
  }

  template <class Stage, class... Settings>
  Stage& configured(const Settings&... settings) {
    auto& stage = make<Stage>();
    require(stage.configure(settings...));
    return stage;
  }

  static void require(Status status) {
    if (status != Status::kOk) machine::fail("the stage refused its settings");
  }

  // Calls push(first, count) for each block.
  template <class Push>
  void in_blocks(const Push& push, std::size_t longest = kBlock) const {
    const std::size_t block = std::min(kBlock, longest);
    for (std::size_t first = 0; first < count; first += block) push(first, std::min(block, count - first));
  }

  template <class... Values>
  void row(const Values&... values) {
    if (next_word + 2 * sizeof...(values) >= last_word) machine::fail("the output is too long");
    (put(values), ...);
    *next_word++ = kRowEnd;
  }

 private:
  // IEEE 754 leaves the sign and payload of a NaN to the processor.
  void put(float value) { *next_word++ = kFloatMark | math::bits_of(value == value ? value : math::kNan); }

  void put(Instant time) {
    put(time.sample);
    put(time.fraction);
  }

  template <class Whole, class = std::enable_if_t<std::is_integral_v<Whole> || std::is_enum_v<Whole>>>
  void put(Whole value) {
    *next_word++ = static_cast<std::uint64_t>(static_cast<std::int64_t>(value));
  }
};

using Driver = void(Run&);

// Each is named after the class that it drives. benchmarks/emulated/stages.py says which signals it gets.
Driver beat_detector, amon_detector, delineator, vf_detector, pulse_detector, oximeter, heart_rate_tracker,
    motion_detector, motion_canceler, breathing_monitor, second_derivative_meter, oscillometer, transit_meter,
    activity_meter, posture_detector, rest_detector, fall_detector;
Driver fibrillation_detector, variability_meter, desaturation_detector, cuffless_estimator, wear_monitor, alarm_monitor,
    escalation, duty_schedule, cuff_schedule;
Driver filter, nlms, real_fft, elementary_functions;

}  // namespace wbs::runner
