// Drivers of the stages that take beats or readings, and of those that decide.
#include "run.hpp"
#include "wbs/bp/cuffless.hpp"
#include "wbs/care/alarm_monitor.hpp"
#include "wbs/care/assessor.hpp"
#include "wbs/care/cuff_schedule.hpp"
#include "wbs/care/duty_schedule.hpp"
#include "wbs/care/escalation.hpp"
#include "wbs/hrv/fibrillation.hpp"
#include "wbs/hrv/variability.hpp"
#include "wbs/motion/wear.hpp"
#include "wbs/ppg/desaturation.hpp"

namespace wbs::runner {
namespace {

using std::size_t;

constexpr float kBeatClockHz = 250.0F;

// The signal is the intervals between beats, in seconds. Anything but a plausible one is a gap.
template <class Stage, class Report>
void push_beats(Run& run, Stage& stage, const Report& report) {
  Instant time;
  for (size_t i = 0; i < run.count; ++i) {
    const float interval = run.signals[0][i];
    const bool after_gap = !(interval > 0.1F && interval < 10.0F);
    time = instant_at(time.sample, time.fraction + (after_gap ? 1.0F : interval) * kBeatClockHz);
    stage.push(time, after_gap, 1.0F, report);
  }
  stage.flush(report);
}

Milliseconds time_of(const Run& run, size_t reading) {
  return static_cast<Milliseconds>(reading) * math::round_to_int(1000.0F / run.rate_hz);
}

// The first three signals of the stages that take readings.
struct Reading {
  float systolic;
  float diastolic;
  float pulse;

  Reading(const Run& run, size_t i)
      : systolic(run.signals[0][i]), diastolic(run.signals[1][i]), pulse(run.signals[2][i]) {}
  [[nodiscard]] bool active() const { return pulse > 80.0F; }
  [[nodiscard]] bool lying() const { return pulse < 60.0F; }
};

class AlarmRows final : public care::AlarmListener {
 public:
  explicit AlarmRows(Run& run) : run_(run) {}
  void on_alarm(const care::AlarmEvent& alarm) override {
    run_.row(alarm.time, alarm.kind, alarm.priority, alarm.reason, alarm.raised, alarm.value);
  }
  void on_beat(size_t /*lead*/, const ecg::Beat& beat) override { run_.row(beat.time, beat.quality); }
  void on_pulse(const ppg::Pulse& pulse) override { run_.row(pulse.peak, pulse.quality, pulse.amplitude); }

 private:
  Run& run_;
};

}  // namespace

void fibrillation_detector(Run& run) {
  push_beats(run, run.configured<hrv::FibrillationDetector>(kBeatClockHz),
             [&](const hrv::FibrillationEpisode& episode) { run.row(episode.start, episode.end); });
}

void variability_meter(Run& run) {
  push_beats(run, run.configured<hrv::VariabilityMeter>(kBeatClockHz, 150.0F), [&](const hrv::Variability& window) {
    run.row(window.start, window.end, window.intervals, window.mean_nn, window.sdnn, window.rmssd, window.pnn50,
            window.sd1, window.sd2, window.lf, window.hf, window.lf_hf, window.quality);
  });
}

void desaturation_detector(Run& run) {
  auto& stage = run.configured<ppg::DesaturationDetector>(ppg::DesaturationConfig{});
  const auto report = [&](const ppg::Desaturation& dip) { run.row(dip.start, dip.end, dip.baseline, dip.nadir); };
  for (size_t i = 0; i < run.count; ++i) stage.push(time_of(run, i), run.signals[0][i], report);
  stage.flush(report);
  run.row(stage.totals().measured, stage.totals().below_90, stage.totals().index());
}

void cuffless_estimator(Run& run) {
  bp::CufflessProfile profile;
  profile.delay = 0.08F;
  profile.sa = 1.0F;
  profile.systolic = {120.0F, -30.0F, 12.0F};
  profile.diastolic = {80.0F, -20.0F, 3.0F};
  profile.pulse_pressure = {40.0F, -10.0F, 9.0F};
  profile.systolic_range = {110.0F, 140.0F};
  profile.diastolic_range = {70.0F, 90.0F};
  const auto& stage = run.configured<bp::CufflessEstimator>(profile);
  for (size_t i = 0; i < run.count; ++i) {
    const bp::CufflessPressure found = stage.estimate(run.signals[0][i], run.signals[1][i], run.signals[2][i], 1.0F);
    run.row(found.systolic, found.diastolic, found.pulse_pressure, found.quality, found.outside);
  }
}

void wear_monitor(Run& run) {
  auto& stage = run.configured<motion::WearMonitor>(motion::WearConfig{});
  for (size_t i = 0; i < run.count; ++i) {
    const Reading reading(run, i);
    motion::WearEvidence evidence{reading.active() ? 0.1F : 0.0F, 33.0F, motion::Vitals::kNoSignal};
    if (math::is_sample(reading.systolic)) {
      evidence.vitals = reading.systolic > 160.0F ? motion::Vitals::kEmergency : motion::Vitals::kNormal;
    }
    run.row(stage.update(time_of(run, i), evidence));
  }
}

void alarm_monitor(Run& run) {
  care::AlarmMonitorConfig config;
  config.rate_hz = run.rate_hz;
  const care::AlarmMonitor::Parts parts{&run.make<ppg::Oximeter>(), 1, &run.make<care::AlarmMonitor::Lead>(),
                                        &run.make<ecg::BeatDetector>()};
  auto& stage = run.configured<care::AlarmMonitor>(config, parts);
  AlarmRows rows(run);
  run.in_blocks([&](size_t first, size_t count) {
    care::AlarmFrames frames;
    frames.count = count;
    frames.ecg[0] = run.signals[0] + first;
    frames.red = run.signals[1] + first;
    frames.ppg = frames.infrared = run.signals[2] + first;
    frames.acc = run.signals[3] + first * frames.axes;
    stage.push(frames, rows);
  });
  stage.flush(rows);
}

void escalation(Run& run) {
  auto& assessor = run.configured<care::Assessor>(care::AssessorConfig{});
  auto& stage = run.configured<care::Escalation>(care::EscalationConfig{});
  for (size_t i = 0; i < run.count; ++i) {
    const Reading reading(run, i);
    care::Results results;
    results.taken = care::bits_for(care::Sensor::kCuff);
    results.systolic = {reading.systolic, 0.9F};
    results.diastolic = {reading.diastolic, 0.9F};
    results.pulse[static_cast<size_t>(care::Sensor::kCuff)] = {reading.pulse, 0.7F};
    assessor.observe(time_of(run, i), reading.pulse > 110.0F, reading.lying());
    const care::Assessment& seen = assessor.assess(time_of(run, i), results);
    for (const care::Finding& found : seen.findings) run.row(found.value, found.mean, found.zone, found.mean_zone);
    const care::Decision& next = stage.decide(time_of(run, i), seen);
    run.row(seen.errors, seen.failing, seen.patterns, next.state, next.cause, next.urgent, next.parameters,
            next.measure, next.show, next.send);
  }
}

void duty_schedule(Run& run) {
  auto& stage = run.configured<care::DutySchedule>(care::DutyConfig{});
  for (size_t i = 0; i < run.count; ++i) {
    const Reading reading(run, i);
    if (reading.systolic > 140.0F) stage.request(care::kAllSensors);
    const care::Duty duty = stage.step(time_of(run, i), !reading.active());
    run.row(duty.sensing, duty.started, duty.ended, duty.read_temperature, duty.upload, duty.wake_at);
  }
}

void cuff_schedule(Run& run) {
  auto& stage = run.configured<care::CuffSchedule>(care::CuffScheduleConfig{300});
  for (size_t i = 0; i < run.count; ++i) {
    const Reading reading(run, i);
    const care::CuffPhase phase = stage.step(time_of(run, i), {!reading.active(), reading.active(), reading.lying()});
    run.row(phase, stage.next_due(), stage.missed());
    if (phase != care::CuffPhase::kMeasuring) continue;
    const care::CuffRecord record = stage.finish(time_of(run, i), reading.systolic, reading.diastolic);
    run.row(record.time, record.systolic, record.diastolic, record.who, record.moving, record.lying);
  }
}

}  // namespace wbs::runner
