// A board made of arithmetic: physical quantities in, converter counts out. It gives the same bits on every processor.
//
//   SimulatedBoard board(storage, SimulatedBoard::kGain);    // a new one for each boot
//   device.start(board, config);
//   for (const Frame& frame : frames) {
//     board.run_period(device, frame);
//     board.collect(bytes, capacity);
//   }
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>

#include "wbs/device/board.hpp"
#include "wbs/device/generated/devices.hpp"
#include "wbs/dsp/math.hpp"

namespace wbs::boards {

// The world during one sample period. NaN is a sensor that does not answer. It is stored as 17 little-endian floats.
struct Frame {
  float ecg = 0.0F;                 // mV
  float scg = 0.0F;                 // g
  float red = 0.0F;                 // light at photodiode 0 for kUnitDrive, in the wearer model's counts
  std::array<float, 3> infrared{};  // likewise at each photodiode
  std::array<float, 3> ambient{};   // at every photodiode: 0, 250 and 500 microseconds into the period
  std::array<float, 3> acc{};       // g
  float cuff = 0.0F;                // mmHg
  float temperature = 0.0F;         // degrees Celsius
  float battery = 100.0F;           // percent
  float button = 0.0F;              // 1 while pressed
  float stalled = 0.0F;             // 1 if the processor misses this period's tick
};
static_assert(sizeof(Frame) == 17 * sizeof(float));

class SimulatedBoard final : public device::Board {
 public:
  static constexpr float kUnitDrive = 256.0F;
  // Converter counts for a count of light. The patch's faint pulses need more than fits without an offset current.
  static constexpr float kGain = 32.0F;
  static constexpr float kPatchGain = 256.0F;
  // Counts for a step of offset current, by design. Like a real part, this one is off by a little.
  static constexpr float kOffsetStep = 65536.0F;

  SimulatedBoard(link::Storage& storage, float gain) : storage_(&storage), gain_(gain) {}

  template <class Device>
  void run_period(Device& device, const Frame& frame) {
    begin_period(frame);
    if (frame.stalled == 0.0F) device.tick();
    end_period(static_cast<std::uint32_t>(device.rate_hz()));
  }

  // The halves of run_period(), for a caller that times the tick between them.
  void begin_period(const Frame& frame) {
    frame_ = frame;
    conversions_ = 0.0F;
  }
  void end_period(std::uint32_t rate_hz) {
    spare_time_ += 1000;
    uptime_ += spare_time_ / rate_hz;
    spare_time_ %= rate_hz;
  }

  // The link's far end. Both return how many bytes they moved. A slow or broken link collects few or none.
  std::size_t deliver(const std::uint8_t* bytes, std::size_t count) { return put(incoming_, bytes, count); }
  std::size_t collect(std::uint8_t* bytes, std::size_t capacity) { return take(outgoing_, bytes, capacity); }

  [[nodiscard]] std::uint16_t level(device::Output output) const { return levels_[static_cast<std::size_t>(output)]; }
  [[nodiscard]] device::Urgency urgency() const { return urgency_; }
  [[nodiscard]] std::string_view text() const { return {text_.data(), text_length_}; }

  // A hash of all that has been driven and indicated, in order.
  [[nodiscard]] std::uint32_t digest() const { return digest_; }

  std::int32_t read(device::Input input) override {
    const auto index = static_cast<std::size_t>(input) - static_cast<std::size_t>(device::Input::kPhotodiode0);
    return index < frame_.infrared.size() ? photodiode(index) : convert(counts_at(input));
  }

  void drive(device::Output output, std::uint16_t level) override {
    levels_[static_cast<std::size_t>(output)] = std::min(level, device::kFullDrive);
    note(static_cast<std::uint32_t>(output) << 16U | level);
  }

  Milliseconds uptime() override { return uptime_; }
  link::Storage& storage() override { return *storage_; }
  std::size_t send(const std::uint8_t* bytes, std::size_t count) override { return put(outgoing_, bytes, count); }
  std::size_t receive(std::uint8_t* bytes, std::size_t capacity) override { return take(incoming_, bytes, capacity); }

  void indicate(device::Urgency urgency, const char* text, std::size_t length) override {
    urgency_ = urgency;
    text_length_ = std::min(length, text_.size());
    std::copy_n(text, text_length_, text_.begin());
    note(static_cast<std::uint32_t>(urgency));
    for (std::size_t i = 0; i < length; ++i) note(static_cast<std::uint8_t>(text[i]));
  }

 private:
  static constexpr std::size_t kLinkBytes = 512;
  static constexpr float kHalfScale = 8388607.0F;

  // Moves whole runs, since a device's instructions are counted with the board's.
  struct Pipe {
    std::array<std::uint8_t, kLinkBytes> bytes{};
    std::size_t size = 0;
  };

  static std::size_t put(Pipe& pipe, const std::uint8_t* bytes, std::size_t count) {
    count = std::min(count, kLinkBytes - pipe.size);
    if (count > 0) std::memcpy(pipe.bytes.data() + pipe.size, bytes, count);
    pipe.size += count;
    return count;
  }

  static std::size_t take(Pipe& pipe, std::uint8_t* bytes, std::size_t capacity) {
    const std::size_t count = std::min(capacity, pipe.size);
    if (count == 0) return 0;
    std::copy_n(pipe.bytes.data(), count, bytes);
    std::copy(pipe.bytes.data() + count, pipe.bytes.data() + pipe.size, pipe.bytes.data());
    pipe.size -= count;
    return count;
  }

  static std::int32_t convert(float counts, float lowest = -kHalfScale, float highest = kHalfScale) {
    return math::is_finite(counts) ? math::round_to_int(std::clamp(counts, lowest, highest)) : device::kNoSample;
  }

  [[nodiscard]] float counts_at(device::Input input) const {
    using device::Input;
    switch (input) {
      case Input::kEcg:
        return level(device::Output::kEcgPower) == 0 ? math::kNan : 1e4F * frame_.ecg;
      case Input::kScg:
        return 1e6F * frame_.scg;
      case Input::kAccX:
        return 1e3F * frame_.acc[0];
      case Input::kAccY:
        return 1e3F * frame_.acc[1];
      case Input::kAccZ:
        return 1e3F * frame_.acc[2];
      case Input::kCuff:
        return 1e3F * frame_.cuff;
      case Input::kTemperature:
        return 1e3F * frame_.temperature;
      case Input::kBattery:
        return frame_.battery;
      case Input::kButton:
        return frame_.button;
      default:
        return math::kNan;
    }
  }

  std::int32_t photodiode(std::size_t index) {
    using device::Output;
    float light = static_cast<float>(level(Output::kInfraredLed)) * frame_.infrared[index];
    if (index == 0) light += static_cast<float>(level(Output::kRedLed)) * frame_.red;
    const auto offset = static_cast<float>(levels_[static_cast<std::size_t>(Output::kOffset0) + index]);
    const float taken = kOffsetStep * offset * (1.01F + 1e-5F * offset);
    const float counts = gain_ * (light / kUnitDrive + next_ambient()) - taken;
    // Up here a float holds no halves, so rounding can pass the rail.
    return std::min(convert(counts + next_noise(), 0.0F, static_cast<float>(device::kFullScale)), device::kFullScale);
  }

  // A conversion takes 25 microseconds, in which a lamp's flicker moves on.
  float next_ambient() {
    const auto& [first, middle, last] = frame_.ambient;
    const float x = 0.1F * conversions_;
    conversions_ += 1.0F;
    return first + x * (middle - first + 0.5F * (x - 1.0F) * (first - 2.0F * middle + last));
  }

  // Triangular, with an SD of 26 counts.
  float next_noise() {
    random_ = random_ * 1664525U + 1013904223U;
    return static_cast<float>(static_cast<int>(random_ >> 26U) - static_cast<int>(random_ >> 20U & 63U));
  }

  void note(std::uint32_t word) { digest_ = (digest_ ^ word) * 16777619U; }

  link::Storage* storage_;
  float gain_;
  Frame frame_;
  float conversions_ = 0.0F;  // of photodiodes in this period
  std::uint32_t random_ = 1;
  Milliseconds uptime_ = 0;
  std::uint32_t spare_time_ = 0;  // milliseconds times the rate
  Pipe incoming_;
  Pipe outgoing_;
  std::array<std::uint16_t, static_cast<std::size_t>(device::Output::kValve) + 1> levels_{};
  device::Urgency urgency_ = device::Urgency::kNone;
  std::array<char, 160> text_{};
  std::size_t text_length_ = 0;
  std::uint32_t digest_ = 2166136261U;
};

// For a device on this board. Every other setting has its default.
template <class Device>
typename Device::Config config_for(std::uint32_t rate_hz, std::uint32_t id) {
  typename Device::Config config{id, rate_hz};
  if constexpr (std::is_same_v<decltype(config), device::PatchConfig>) config.offset_step = SimulatedBoard::kOffsetStep;
  return config;
}

}  // namespace wbs::boards
