#include "wbs/care/assessor.hpp"

#include <algorithm>

namespace wbs::care {
namespace {

constexpr float kPulseAgreement = 0.2F;    // the share by which two sensors' rates may differ
constexpr float kFullSaturation = 100.0F;  // percent

bool is_trusted_result(Measured m) { return m.quality >= kTrusted && m.value > 0.0F && math::is_sample(m.value); }

}  // namespace

Status Assessor::configure(const AssessorConfig& config) {
  for (const float weight : config.reliability) {
    if (!(weight > 0.0F && weight <= 1.0F)) return Status::kBadParameter;
  }
  if (check_limits(config.limits) != Status::kOk || check(config) != Status::kOk) return Status::kBadParameter;
  *this = {};
  config_ = config;
  return Status::kOk;
}

Status Assessor::set_limits(const Limits& limits) {
  const Status status = check_limits(limits);
  if (status == Status::kOk) config_.limits = limits;
  return status;
}

void Assessor::observe(Milliseconds now, bool exercising, bool lying) {
  if (exercising) exercised_at_ = now;
  lying_ = lying;
}

bool Assessor::aerobic(Milliseconds now) const {
  if (choice_ != LimitChoice::kActivity) return choice_ == LimitChoice::kAerobic;
  return now - exercised_at_ <= from_seconds(config_.recovery_seconds);
}

const Assessment& Assessor::assess(Milliseconds now, const Results& results) {
  if (aerobic(now) != latest_.aerobic) {
    // A mean from exercise says nothing against the resting limits.
    for (auto& history : history_) history.clear();
    latest_.aerobic = !latest_.aerobic;
  }
  for (std::size_t p = 0; p < kParameterCount; ++p) {
    if (now - measured_at_[p] > from_seconds(config_.current_seconds)) latest_.findings[p] = {};
  }
  latest_.taken = results.taken & kAllSensors;
  latest_.fresh = latest_.errors = 0;
  if (has(results.taken, Sensor::kCuff)) {
    record(now, Parameter::kSystolic, results.systolic);
    record(now, Parameter::kDiastolic, results.diastolic);
  }
  if (has(results.taken, Sensor::kOptical)) record(now, Parameter::kSpo2, results.spo2);
  if (has(results.taken, Sensor::kEcg)) record(now, Parameter::kQrs, results.qrs);
  if (latest_.taken != 0) record(now, Parameter::kPulse, fuse_pulse(now, results));
  if (has(latest_.fresh, Parameter::kSpo2)) {
    spo2_lying_ = lying_;
    spo2_aerobic_ = latest_.aerobic;
  }
  count_errors(results);
  latest_.patterns = patterns();
  return latest_;
}

void Assessor::record(Milliseconds now, Parameter parameter, Measured measured) {
  if (!is_trusted_result(measured)) {
    latest_.errors |= bits_for(parameter);
    return;
  }
  const auto p = static_cast<std::size_t>(parameter);
  // Noise takes an oximeter's curve a little past full saturation, which is no risk.
  const float value = parameter == Parameter::kSpo2 ? std::min(measured.value, kFullSaturation) : measured.value;
  auto& history = history_[p];
  history.push(value);
  // Summing differences keeps the mean of equal values exact, so that it cannot slip over an edge.
  float offset = 0.0F;
  for (std::size_t i = 0; i < history.size(); ++i) offset += history[i] - value;
  const float mean = value + offset / static_cast<float>(history.size());
  const ZoneEdges& edges = (latest_.aerobic ? config_.limits.aerobic : config_.limits.resting)[p];
  latest_.findings[p] = {value,          zone_of(edges, value),     mean, zone_of(edges, mean),
                         history.full(), beyond_table(edges, value)};
  latest_.fresh |= bits_for(parameter);
  measured_at_[p] = now;
}

// The mean of a true and a doubled rate is neither, so only sensors that agree with the weightiest take part.
Measured Assessor::fuse_pulse(Milliseconds now, const Results& results) {
  const Milliseconds span = from_seconds(config_.fusion_seconds);
  std::array<float, kSensorCount> weights{};
  std::size_t best = 0;
  bool fresh = false;
  for (std::size_t s = 0; s < kSensorCount; ++s) {
    if (has(results.taken, s) && is_trusted_result(results.pulse[s])) {
      pulses_[s] = {results.pulse[s], now};
      fresh = true;
    }
    const auto left = static_cast<std::int32_t>(std::clamp(span - (now - pulses_[s].time), Milliseconds{0}, span));
    weights[s] = config_.reliability[s] * std::min(pulses_[s].measured.quality, 1.0F) * static_cast<float>(left);
    if (weights[s] > weights[best]) best = s;
  }
  latest_.pulses_disagree = false;
  if (!fresh) return {};
  const float anchor = pulses_[best].measured.value;
  float offset = 0.0F;
  float total = 0.0F;
  for (std::size_t s = 0; s < kSensorCount; ++s) {
    if (!(weights[s] > 0.0F)) continue;
    const float difference = pulses_[s].measured.value - anchor;
    if (math::abs(difference) > kPulseAgreement * anchor) {
      latest_.pulses_disagree = true;
      continue;
    }
    offset += weights[s] * difference;
    total += weights[s];
  }
  return {anchor + offset / total, pulses_[best].measured.quality};
}

void Assessor::count_errors(const Results& results) {
  constexpr std::array<Parameter, kSensorCount> kOwn{Parameter::kSpo2, Parameter::kQrs, Parameter::kSystolic};
  latest_.failing = 0;
  for (std::size_t s = 0; s < kSensorCount; ++s) {
    std::uint8_t& count = errors_in_a_row_[s];
    if (has(results.taken, s)) {
      if (has(latest_.fresh, kOwn[s]) || is_trusted_result(results.pulse[s])) {
        count = 0;
      } else if (count < config_.errors_to_fail) {
        ++count;
      }
    }
    if (count == config_.errors_to_fail) latest_.failing |= bits_for(s);
  }
}

Bits Assessor::patterns() const {
  const auto level = [&](Parameter p) { return level_of(latest_.findings[static_cast<std::size_t>(p)].zone); };
  const int pulse = level(Parameter::kPulse);
  const int systolic = level(Parameter::kSystolic);
  const bool low_spo2 = level(Parameter::kSpo2) <= -kRiskLevel;
  Bits found = 0;
  if (pulse >= kDeviantLevel && systolic <= -kDeviantLevel) found |= bits_for(Pattern::kFastPulseLowPressure);
  if (pulse <= -kRiskLevel && systolic <= -kDeviantLevel) found |= bits_for(Pattern::kSlowPulseLowPressure);
  if (pulse <= -kRiskLevel && systolic >= kRiskLevel) found |= bits_for(Pattern::kSlowPulseHighPressure);
  if (pulse >= kDeviantLevel && level(Parameter::kQrs) >= kDeviantLevel) found |= bits_for(Pattern::kFastPulseWideQrs);
  if (pulse >= kDeviantLevel && low_spo2) found |= bits_for(Pattern::kFastPulseLowSpo2);
  if (low_spo2 && spo2_aerobic_) found |= bits_for(Pattern::kLowSpo2OnExertion);
  if (low_spo2 && spo2_lying_) found |= bits_for(Pattern::kLowSpo2Lying);
  return found;
}

}  // namespace wbs::care
