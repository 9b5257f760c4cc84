// Keeps a C++ object in a C caller's memory, and refuses calls that would find it unfit.
#pragma once

#include <cstdint>
#include <new>
#include <type_traits>

#include "generated/copies.hpp"

namespace wbs::c {

// Unlikely numbers, so that memory that never saw an init is refused too.
enum Phase : std::uint32_t { kUnset = 0, kReady = 0x77627301, kBusy = 0x77627302, kFlushed = 0x77627303 };

template <class Core, class Given>
Core from_c(const Given& given) {
  Core own;
  copy(given, own);
  return own;
}

// A stage, and where its events go.
template <class Class, class Config, class Event>
struct Wrapped {
  Class core;
  Config config{};  // for its further callbacks, and the signals that it asks for
  void (*callback)(void*, const Event*) = nullptr;
  void* context = nullptr;

  template <class Out>
  [[nodiscard]] auto sink(void (*receiver)(void*, const Out*)) const {
    return [this, receiver](const auto& event) {
      Out out{};
      copy(event, out);
      if (receiver != nullptr) receiver(context, &out);
    };
  }

  Status configure() { return core.configure(from_c<typename Class::Config>(config)); }
};

template <class Object, class State>
Object& construct(State& state) {
  static_assert(sizeof(Object) <= sizeof(state.memory_), "enlarge its c_state in the schema");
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

template <class Object, class State, class Config, class Callback>
wbs_status init(State* state, const Config* config, Callback callback, void* context) {
  return start<Object>(state, config != nullptr, [&](Object& it) {
    it.config = *config;
    it.callback = callback;
    it.context = context;
    return it.configure();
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
template <class Object, class State, class HasInput, class Work>
wbs_status push(State* state, std::size_t count, const HasInput& has_input, const Work& work) {
  const auto* configured = peek<Object>(state);
  return run<Object>(state, count == 0 || (configured != nullptr && has_input(*configured)), [&](Object& it) {
    if (count > 0) work(it);
  });
}

template <class Object, class Input, class State, class Given>
wbs_status push_each(State* state, const Given* records, std::size_t count) {
  return run<Object>(state, records != nullptr || count == 0, [&](Object& it) {
    for (std::size_t i = 0; i < count; ++i) it.core.push(from_c<Input>(records[i]), it.sink(it.callback));
  });
}

template <class Object, class State, class Given, class Class, class Setting>
wbs_status update(State* state, const Given* given, Status (Class::*set)(const Setting&)) {
  Status verdict = Status::kOk;
  const wbs_status status =
      run<Object>(state, given != nullptr, [&](Object& it) { verdict = (it.core.*set)(from_c<Setting>(*given)); });
  return status == WBS_OK ? static_cast<wbs_status>(verdict) : status;
}

template <class Object, class State, class Work>
wbs_status flush(State* state, const Work& work) {
  const wbs_status status = run<Object>(state, true, work);
  if (status == WBS_OK) state->phase_ = kFlushed;
  return status;
}

}  // namespace wbs::c
