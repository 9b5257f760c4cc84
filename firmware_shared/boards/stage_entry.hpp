// What generated/stages.hpp says of a stage that has no more to say.
#pragma once

#include "packed.hpp"
#include "wbs/dsp/stage.hpp"

namespace wbs::stages {

inline constexpr std::size_t kMostSignals = 8;

struct None {};

template <class Visitor>
void fields(Visitor& /*visit*/, None& /*it*/) {}

template <class ClassType, class InputType = None>
struct Entry {
  using Class = ClassType;
  using Event = typename Class::Event;
  using Input = InputType;
  using Update = None;

  static void push(Class& /*stage*/, const Frames* /*signals*/, std::size_t /*count*/, Sink<Event> /*sink*/) {}
  static std::array<float, 0> ask(const Class& /*stage*/) { return {}; }
  static std::array<None, 0> details(const Class& /*stage*/) { return {}; }
  static Status update(Class& /*stage*/, None /*it*/) { return Status::kBadParameter; }

  // Pushes the packed records from `bytes` up to `end`.
  static void take(Class& stage, const char* bytes, const char* end, Sink<Event> sink) {
    if constexpr (!std::is_same_v<Input, None>) {
      while (bytes < end) stage.push(unpack<Input>(bytes), sink);
    }
  }
};

}  // namespace wbs::stages
