// Where a stage sends its events.
#pragma once

#include <type_traits>

namespace wbs {

// Refers to any callable that takes a `const Event&`. It owns nothing, so pass it down a call and never store it.
template <class Event>
class Sink {
 public:
  template <class Callable, class = std::enable_if_t<!std::is_same_v<Callable, Sink>>>
  Sink(const Callable& callable)
      : callable_(&callable),
        call_([](const void* target, const Event& event) { (*static_cast<const Callable*>(target))(event); }) {}

  void operator()(const Event& event) const { call_(callable_, event); }

 private:
  const void* callable_;
  void (*call_)(const void*, const Event&);
};

// A sink for events that the caller has no use for.
inline constexpr auto kIgnore = [](const auto&) {};

}  // namespace wbs
