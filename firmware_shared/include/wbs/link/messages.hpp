// The body of each type of frame. fields.hpp gives their order on the wire. A missing measurement is NaN, and a quality
// runs from 0 to 1. Nothing here names a person.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/bp/cuff_envelope.hpp"
#include "wbs/care/escalation.hpp"
#include "wbs/link/frame.hpp"
#include "wbs/link/settings.hpp"
#include "wbs/motion/wear.hpp"

namespace wbs::link {

enum class DeviceKind : std::uint8_t { kRing, kPatch, kWrist, kCuff };

inline constexpr std::uint8_t kUnknownBattery = 255;

struct DeviceStatus {
  static constexpr Type kType = Type::kStatus;
  DeviceKind kind = DeviceKind::kRing;
  std::uint8_t battery = kUnknownBattery;  // percent
  std::uint8_t memory = 0;                 // percent of the outbox in use
  std::uint32_t pending = 0;               // stored frames that await an acknowledgment
  std::uint32_t dropped_stored = 0;        // since the storage was new: stored frames given up for lack of room
  std::uint32_t dropped_live = 0;          // this and the rest, since the boot: frames that a slow link had no room for
  std::uint32_t rejected = 0;              // received frames that could not be read
  std::uint32_t storage_faults = 0;        // failed operations and damaged records
};

// The units are mV for the ECG, g for SCG and acceleration, mmHg for the cuff, Celsius, and counts for light.
enum class Signal : std::uint8_t {
  kEcg,
  kScg,
  kPpg,
  kRed,
  kInfrared,
  kAmbient,
  kReference,  // the ring's second photodiode
  kAccX,
  kAccY,
  kAccZ,
  kCuff,
  kTemperature,
};

// A sample travels as 24 bits with a sign, and means (those + zero) * scale.
struct Channel {
  Signal signal = Signal::kEcg;
  float scale = 1.0F;
  std::int32_t zero = 0;
};

inline constexpr std::size_t kMostChannels = 8;
inline constexpr std::int32_t kMissingSample = -0x80'0000;

// What the Samples with this number hold. It does not change within a boot.
struct Stream {
  static constexpr Type kType = Type::kStream;
  std::uint8_t stream = 0;
  float rate_hz = 0.0F;
  std::uint8_t channel_count = 0;
  std::array<Channel, kMostChannels> channels{};
};

// Consecutive sample periods. The header's time is that of the first.
struct Samples {
  static constexpr Type kType = Type::kSamples;
  std::uint8_t stream = 0;
  std::uint8_t channel_count = 0;
  std::int64_t first = 0;  // sample periods from the stream's origin, so that a jump is a gap
  std::uint8_t size = 0;
  std::array<std::uint8_t, 240> packed{};  // three bytes a sample, a period after the other
};

enum class BeatSource : std::uint8_t { kEcg, kPulse };

// The header's time is that of the R peak or the systolic peak.
struct Beat {
  static constexpr Type kType = Type::kBeat;
  BeatSource source = BeatSource::kEcg;
  float interval = math::kNan;  // s
  float quality = 0.0F;
  bool unusual = false;
};

// Why the cuff was vented before its measurement's end.
enum class CuffFault : std::uint8_t { kNone, kOverpressure, kTimeout, kLeak, kSensor, kCanceled };

using Zones = std::array<care::Zone, care::kParameterCount>;  // by care::Parameter
inline constexpr Zones kNoZones{care::Zone::kNone, care::Zone::kNone, care::Zone::kNone, care::Zone::kNone,
                                care::Zone::kNone};

// Fill in what was measured.
struct Vitals {
  static constexpr Type kType = Type::kVitals;
  float heart_rate = math::kNan;  // bpm
  float heart_rate_quality = 0.0F;
  float spo2 = math::kNan;  // percent
  float spo2_quality = 0.0F;
  float pat = math::kNan;  // s
  float ptt = math::kNan;
  float sa = math::kNan;  // g
  float transit_quality = 0.0F;
  float systolic = math::kNan;  // mmHg
  float diastolic = math::kNan;
  float mean = math::kNan;
  float pressure_quality = 0.0F;
  float qrs = math::kNan;  // s
  float qt = math::kNan;
  float activity = math::kNan;     // g
  float cadence = math::kNan;      // steps a minute
  float temperature = math::kNan;  // Celsius, at the skin
  care::Bits taken = 0;            // of care::Sensor: what was tried, with or without a reading
  care::WhoClass who = care::WhoClass::kNone;
  bp::CuffFailure cuff_failure = bp::CuffFailure::kNone;
  CuffFault cuff_fault = CuffFault::kNone;
  bool cuffless = false;  // the pressure is from transit times
  bool outside = false;   // and beyond their calibrated range
  bool irregular = false;
  bool moving = false;
  bool lying = false;
  bool manual = false;
  bool aerobic = false;
  motion::WearState wear = motion::WearState::kUnknown;
  care::CareState state = care::CareState::kWell;
  care::Bits patterns = 0;  // of care::Pattern
  Zones zones = kNoZones;
};

inline constexpr std::int16_t kMissingMicrovolts = -32768;

// A piece of one lead. The header's time is the strip's start in every piece, and tells strips apart.
struct EcgStrip {
  static constexpr Type kType = Type::kEcgStrip;
  std::uint8_t lead = 0;  // from 0 to 11: I, II, III, aVR, aVL, aVF, V1 to V6
  float rate_hz = 0.0F;
  std::uint32_t first = 0;  // samples from the strip's start
  bool last = false;
  std::uint8_t count = 0;
  std::array<std::int16_t, 125> microvolts{};
};

// A care::AlarmEvent, whose time is in the header.
struct Alarm {
  static constexpr Type kType = Type::kAlarm;
  care::AlarmKind kind = care::AlarmKind::kNoSignal;
  care::AlarmPriority priority = care::AlarmPriority::kLow;
  care::AlarmReason reason = care::AlarmReason::kResolved;
  bool raised = false;
  float value = math::kNan;
};

// The escalation's alert: raised, perhaps raised again as it spreads, and cleared.
struct Alert {
  static constexpr Type kType = Type::kAlert;
  care::AlertCause cause = care::AlertCause::kNone;
  bool raised = false;
  bool urgent = false;
  care::Bits parameters = 0;  // of care::Parameter
  care::Bits patterns = 0;    // of care::Pattern
  std::array<float, care::kParameterCount> values{math::kNan, math::kNan, math::kNan, math::kNan, math::kNan};
  Zones zones = kNoZones;
};

// Stored when the clock is set, so that its header dates that boot's earlier results even after a reboot.
struct ClockChanged {
  static constexpr Type kType = Type::kClockChanged;
  Milliseconds previous = 0;  // as Header::clock
};

enum class Outcome : std::uint8_t { kDone, kRefused, kUnsupported, kStorageFault };

// To the source of a command. Unless it is kDone, nothing has changed. For ShowText, kDone means delivered.
struct Answer {
  static constexpr Type kType = Type::kAnswer;
  std::uint32_t boot = 0;  // the command's
  std::uint32_t sequence = 0;
  Outcome outcome = Outcome::kDone;
  Setting refused = Setting::kNone;
};

// Goes before the Answer to GetSettings.
struct CurrentSettings {
  static constexpr Type kType = Type::kCurrentSettings;
  Settings settings;
};

// The stored frame of the header's destination with this boot and sequence is safe, and may be erased. No Answer.
struct Acknowledge {
  static constexpr Type kType = Type::kAcknowledge;
  std::uint32_t boot = 0;
  std::uint32_t sequence = 0;
};

struct Measure {
  static constexpr Type kType = Type::kMeasure;
  care::Bits sensors = care::kAllSensors;  // of care::Sensor; those that the device lacks are ignored
};

struct ShowText {
  static constexpr Type kType = Type::kShowText;
  std::uint8_t size = 0;
  std::array<std::uint8_t, 160> text{};  // UTF-8 without control characters
};

struct SetClock {
  static constexpr Type kType = Type::kSetClock;
  Milliseconds now = 0;  // Unix time
};

struct GetSettings {
  static constexpr Type kType = Type::kGetSettings;
};

// Changes all that are present, or none.
struct SetSettings {
  static constexpr Type kType = Type::kSetSettings;
  std::array<bool, kSettingCount> present{};  // by Setting
  Settings settings;
};

// Sends whatever is stored. A DeviceStatus follows, and another when nothing is pending.
struct Download {
  static constexpr Type kType = Type::kDownload;
};

// The wearer is standing still: measure Settings::upright.
struct CalibrateUpright {
  static constexpr Type kType = Type::kCalibrateUpright;
};

}  // namespace wbs::link
