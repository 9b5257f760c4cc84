// What the wrist unit and the cuff both send and show.
#pragma once

#include <initializer_list>
#include <string_view>

#include "wbs/care/zones.hpp"
#include "wbs/device/cuff_controller.hpp"
#include "wbs/device/node.hpp"

namespace wbs::device {

// Samples are gathered into blocks for the detectors.
inline constexpr unsigned kBlocksPerSecond = 10;

inline void show_text(Board& board, Urgency urgency, std::string_view text) {
  board.indicate(urgency, text.data(), text.size());
}

inline Status describe(SampleStream& stream, std::uint8_t number, float rate_hz,
                       std::initializer_list<link::Signal> signals, float scale) {
  link::Stream description{number, rate_hz};
  for (const link::Signal signal : signals) description.channels[description.channel_count++] = {signal, scale};
  return stream.configure(description);
}

// Also writes three values in g.
inline void stream_acceleration(Board& board, Node& node, SampleStream& stream, std::int64_t index, float* frame) {
  const std::array<std::int32_t, 3> counts{board.read(Input::kAccX), board.read(Input::kAccY),
                                           board.read(Input::kAccZ)};
  for (std::size_t axis = 0; axis < counts.size(); ++axis) frame[axis] = scaled(counts[axis], kAccGPerCount);
  node.stream(stream, index, counts.data());
}

inline void add_pressure(const CuffOutcome& outcome, link::Vitals& vitals) {
  const bp::CuffEstimate& estimate = outcome.estimate;
  vitals.taken |= care::bits_for(care::Sensor::kCuff);
  vitals.systolic = estimate.systolic;
  vitals.diastolic = estimate.diastolic;
  vitals.mean = estimate.mean;
  vitals.pressure_quality = estimate.quality;
  vitals.irregular = estimate.irregular;
  vitals.who_class = care::who_class(estimate.systolic, estimate.diastolic);
  vitals.cuff_failure = estimate.failure;
  vitals.cuff_fault = outcome.fault;
}

// Whoever takes the raw samples is listening now, and should not wait for the next upload.
inline Delivery routine_delivery(const Node& node) {
  return node.settings().streaming ? Delivery::kReport : Delivery::kStore;
}

}  // namespace wbs::device
