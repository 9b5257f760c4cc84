#include "wbs/device/light_sensor.hpp"

#include <algorithm>

#include "wbs/ppg/ambient.hpp"

namespace wbs::device {
namespace {

constexpr std::int32_t kFirstDrive = 256;
constexpr std::int32_t kFaintestDrive = 4;
constexpr std::int32_t kEighth = kFullScale / 8;
constexpr std::int32_t kMidScale = 4 * kEighth;
constexpr std::int32_t kCenteredLow = 2 * kEighth;  // the offset current rests between these two
constexpr std::int32_t kCenteredHigh = 6 * kEighth;
constexpr std::int32_t kNearClipping = 7 * kEighth;
// If full drive would return less than this share of the brightest, no skin is there and more light is wasted.
constexpr float kNoSkin = 1.0F / 16.0F;

// Counts of the converter.
constexpr float kLeastOffsetStep = 256.0F;

// The control loops.
constexpr float kOffsetGain = 0.5F;             // of the way to mid-scale
constexpr std::int32_t kDriveStepDivisor = 16;  // the LED's drive changes by this part of itself
constexpr float kBrightenBelow = 0.5F;          // of the brightest

template <class Port>
Port nth(Port first, std::size_t index) {
  return static_cast<Port>(static_cast<std::size_t>(first) + index);
}

bool in_range(std::int32_t counts) { return counts >= 0 && counts < kFullScale; }

}  // namespace

Status LightSensor::configure(const LightConfig& config) {
  if (config.photodiodes > kMaxPhotodiodes) return Status::kOverCapacity;
  const bool is_led = config.led == Output::kRedLed || config.led == Output::kInfraredLed;
  const bool is_step =
      config.offset_step == 0.0F || (config.offset_step >= kLeastOffsetStep && config.offset_step <= kMidScale);
  if (!is_led || !is_step || config.photodiodes == 0 || !(config.brightest > 0.0F)) return Status::kBadParameter;
  *this = {};
  config_ = config;
  drive_ = kFirstDrive;
  return Status::kOk;
}

void LightSensor::measure(Board& board, float* light) {
  const Exposure before = expose(board);
  const float scale = kReferenceDrive / static_cast<float>(drive_);
  for (std::size_t i = 0; i < config_.photodiodes; ++i) light[i] = scale * (before.above_dark[i] + taken_[i]);
  const float least = kNoSkin * config_.brightest * kReferenceDrive / kFullDrive;
  on_skin_ = std::any_of(light, light + config_.photodiodes, [least](float value) { return value > least; });
  // One change at a time, since both together could leave the range.
  if (!center(before) && !dim(before)) return;

  const Exposure after = expose(board);
  for (std::size_t i = 0; i < config_.photodiodes; ++i) {
    taken_[i] = light[i] * static_cast<float>(drive_) / kReferenceDrive - after.above_dark[i];
    if (math::is_finite(taken_[i])) continue;
    // The level may jump, so the detectors are shown a gap.
    taken_[i] = config_.offset_step * static_cast<float>(offsets_[i]);
    light[i] = math::kNan;
  }
}

// The mean of the dark conversions on either side follows a lamp's flicker.
LightSensor::Exposure LightSensor::expose(Board& board) const {
  Exposure exposure;
  std::array<std::int32_t, kMaxPhotodiodes> first{};
  for (std::size_t i = 0; i < config_.photodiodes; ++i) first[i] = board.read(nth(Input::kPhotodiode0, i));
  switch_on(board, true);
  for (std::size_t i = 0; i < config_.photodiodes; ++i) exposure.lit[i] = board.read(nth(Input::kPhotodiode0, i));
  switch_on(board, false);
  for (std::size_t i = 0; i < config_.photodiodes; ++i) {
    const std::int32_t last = board.read(nth(Input::kPhotodiode0, i));
    std::int32_t& lit = exposure.lit[i];
    if (!in_range(first[i]) || !in_range(last) || lit < 0 || lit > kFullScale) lit = kNoSample;
    const bool usable = in_range(lit) && (lit > 0 || offsets_[i] == 0);
    exposure.above_dark[i] =
        usable ? ppg::subtract_ambient(static_cast<float>(lit), 0.5F * static_cast<float>(first[i] + last))
               : math::kNan;
  }
  return exposure;
}

void LightSensor::switch_on(Board& board, bool on) const {
  board.drive(config_.led, static_cast<std::uint16_t>(on ? drive_ : 0));
  for (std::size_t i = 0; i < config_.photodiodes; ++i) {
    if (offsets_[i] > 0) board.drive(nth(Output::kOffset0, i), static_cast<std::uint16_t>(on ? offsets_[i] : 0));
  }
}

// Goes only halfway, so that flicker cannot throw the reading from one end to the other.
bool LightSensor::center(const Exposure& exposure) {
  if (config_.offset_step == 0.0F) return false;
  bool changed = false;
  for (std::size_t i = 0; i < config_.photodiodes; ++i) {
    const std::int32_t lit = exposure.lit[i];
    if (lit == kNoSample || (lit > kCenteredLow && lit < kCenteredHigh)) continue;
    const std::int32_t steps =
        math::round_to_int(kOffsetGain * static_cast<float>(lit - kMidScale) / config_.offset_step);
    const std::int32_t offset = std::clamp<std::int32_t>(offsets_[i] + steps, 0, kFullDrive);
    changed = changed || offset != offsets_[i];
    offsets_[i] = offset;
  }
  return changed;
}

bool LightSensor::dim(const Exposure& exposure) {
  float most = 0.0F;
  std::int32_t highest = 0;
  for (std::size_t i = 0; i < config_.photodiodes; ++i) {
    if (const float light = exposure.above_dark[i] + taken_[i]; light > most) most = light;
    highest = std::max(highest, exposure.lit[i]);
  }
  const std::int32_t old = drive_;
  const std::int32_t step = std::max<std::int32_t>(drive_ / kDriveStepDivisor, 1);
  if (most > config_.brightest || highest > kNearClipping) {
    drive_ = std::max(drive_ - step, kFaintestDrive);
  } else if (most < kBrightenBelow * config_.brightest && highest < kCenteredHigh && on_skin_) {
    drive_ = std::min<std::int32_t>(drive_ + step, kFullDrive);
  }
  return drive_ != old;
}

}  // namespace wbs::device
