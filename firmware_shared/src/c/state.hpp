// Keeps a C++ object in a C caller's memory, and refuses calls that would find it unfit.
#pragma once

#include <cstdint>
#include <new>
#include <type_traits>

#include "wbs/c/common.h"
#include "wbs/dsp/instant.hpp"
#include "wbs/dsp/status.hpp"

namespace wbs::c {

// Unlikely numbers, so that memory that never saw an init is refused too.
enum Phase : std::uint32_t { kUnset = 0, kReady = 0x77627301, kBusy = 0x77627302, kFlushed = 0x77627303 };

// Whether a C constant is the core's.
template <class Enum>
constexpr bool same(int constant, Enum value) {
  return constant == static_cast<int>(value);
}

static_assert(same(WBS_OK, Status::kOk) && same(WBS_BAD_RATE, Status::kBadRate) &&
              same(WBS_BAD_PARAMETER, Status::kBadParameter) && same(WBS_OVER_CAPACITY, Status::kOverCapacity) &&
              same(WBS_NEWER_STORAGE, Status::kNewerStorage));

// A number that the core's byte cannot hold stays invalid, for the core to refuse.
template <class Enum>
Enum enum_from(int value) {
  return static_cast<Enum>(value < 0 || value > UINT8_MAX ? UINT8_MAX : value);
}

template <class T>
T or_default(T value, T fallback) {
  return value == T{} ? fallback : value;
}

inline wbs_instant to_c(Instant time) { return {time.sample, time.fraction}; }

inline wbs_instant at_sample(std::int64_t sample) { return {sample, 0.0F}; }

// Exact, since a float from 16 on is a whole number of 2^-19.
inline wbs_instant at_second(std::int64_t second, float rate_hz) {
  constexpr std::int32_t kSteps = 524288;
  const std::int32_t whole = math::floor_to_int(rate_hz);
  const std::int64_t steps = second * math::floor_to_int((rate_hz - static_cast<float>(whole)) * kSteps);
  return {second * whole + steps / kSteps, static_cast<float>(static_cast<std::int32_t>(steps % kSteps)) / kSteps};
}

// An algorithm, and where its events go.
template <class Core, class Event>
struct Stage {
  Core core;
  void (*callback)(void*, const Event*) = nullptr;
  void* context = nullptr;

  void send(const Event& event) const {
    if (callback != nullptr) callback(context, &event);
  }
};

template <class Object, class State>
Object& construct(State& state) {
  static_assert(sizeof(Object) <= sizeof(state.memory_), "enlarge the state in its C header");
  static_assert(alignof(Object) <= alignof(decltype(state.memory_)) && std::is_trivially_destructible_v<Object>);
  return *new (state.memory_.bytes) Object;
}

// Null unless an init has succeeded.
template <class Object, class State>
const Object* peek(const State* state) {
  if (state == nullptr || state->phase_ < kReady || state->phase_ > kFlushed) return nullptr;
  return std::launder(reinterpret_cast<const Object*>(&state->memory_));
}

// `configure` takes the new object and returns a Status.
template <class Object, class State, class Configure>
wbs_status start(State* state, bool has_input, const Configure& configure) {
  if (state == nullptr) return WBS_BAD_PARAMETER;
  state->phase_ = kUnset;
  if (!has_input) return WBS_BAD_PARAMETER;
  const Status status = configure(construct<Object>(*state));
  if (status == Status::kOk) state->phase_ = kReady;
  return static_cast<wbs_status>(status);
}

template <class Object, class State, class Callback, class Configure>
wbs_status init(State* state, const void* config, Callback callback, void* context, const Configure& configure) {
  return start<Object>(state, config != nullptr, [&](Object& stage) {
    stage.callback = callback;
    stage.context = context;
    return configure(stage);
  });
}

template <class Object, class State, class Work>
wbs_status run(State* state, bool has_input, const Work& work) {
  if (state == nullptr) return WBS_BAD_PARAMETER;
  if (state->phase_ != kReady) return WBS_NOT_READY;
  if (!has_input) return WBS_BAD_PARAMETER;
  state->phase_ = kBusy;
  work(*std::launder(reinterpret_cast<Object*>(&state->memory_)));
  state->phase_ = kReady;
  return WBS_OK;
}

// An empty push needs no arrays, and never reaches the core.
template <class Object, class State, class Work>
wbs_status push(State* state, std::size_t count, bool has_input, const Work& work) {
  return run<Object>(state, has_input || count == 0, [&](Object& stage) {
    if (count > 0) work(stage);
  });
}

template <class Object, class State, class Work>
wbs_status flush(State* state, const Work& work) {
  const wbs_status status = run<Object>(state, true, work);
  if (status == WBS_OK) state->phase_ = kFlushed;
  return status;
}

// For a stage that never has anything pending.
template <class Object, class State>
wbs_status flush(State* state) {
  return flush<Object>(state, [](Object&) {});
}

}  // namespace wbs::c
