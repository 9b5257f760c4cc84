// Drivers of the stages that take samples and give measurements.
#include "run.hpp"
#include "wbs/bp/oscillometer.hpp"
#include "wbs/bp/transit_meter.hpp"
#include "wbs/ecg/amon_detector.hpp"
#include "wbs/ecg/beat_detector.hpp"
#include "wbs/ecg/delineator.hpp"
#include "wbs/ecg/interval_summary.hpp"
#include "wbs/ecg/vf_detector.hpp"
#include "wbs/motion/activity.hpp"
#include "wbs/motion/falls.hpp"
#include "wbs/motion/posture.hpp"
#include "wbs/motion/rest.hpp"
#include "wbs/ppg/breathing.hpp"
#include "wbs/ppg/heart_rate.hpp"
#include "wbs/ppg/motion_canceler.hpp"
#include "wbs/ppg/motion_detector.hpp"
#include "wbs/ppg/oximeter.hpp"
#include "wbs/ppg/pulse_detector.hpp"
#include "wbs/ppg/second_derivative.hpp"

namespace wbs::runner {
namespace {

using std::size_t;

constexpr size_t kAxes = 3;

template <class Stage, class Report>
void push_all(Run& run, Stage& stage, const Report& report, size_t channels = 1) {
  run.in_blocks([&](size_t first, size_t count) { stage.push(run.signals[0] + first * channels, count, report); });
}

template <class Detector>
void detect_beats(Run& run) {
  auto& detector = run.configured<Detector>(run.rate_hz);
  const auto report = [&](const ecg::Beat& beat) { run.row(beat.time, beat.interval, beat.quality, beat.unusual); };
  push_all(run, detector, report);
  detector.flush(report);
}

}  // namespace

void beat_detector(Run& run) { detect_beats<ecg::BeatDetector>(run); }
void amon_detector(Run& run) { detect_beats<ecg::AmonDetector>(run); }

// For a stage that takes both the samples and a detector's events.
template <class Detector, class Stage, class Report>
void run_behind(const Run& run, Detector& detector, Stage& stage, const Report& report) {
  const auto add = [&](const auto& event) { stage.add(event, report); };
  const auto push = [&](size_t first, size_t count) {
    stage.push(run.signals[0] + first, count, report);
    detector.push(run.signals[0] + first, count, add);
  };
  run.in_blocks(push, stage.longest_block());
  detector.flush(add);
  stage.flush(report);
}

void delineator(Run& run) {
  auto& detector = run.configured<ecg::BeatDetector>(run.rate_hz);
  auto& stage = run.configured<ecg::Delineator>(ecg::DelineatorConfig{run.rate_hz});
  auto& summary = run.make<ecg::IntervalSummary>();
  const auto report = [&](const ecg::Waves& waves) {
    run.row(waves.beat.time, waves.qrs_onset, waves.qrs_offset, waves.t_end, waves.quality);
    summary.add(waves);
  };
  run_behind(run, detector, stage, report);
  const ecg::Intervals mean = summary.result();
  run.row(mean.beats, mean.rr, mean.qrs, mean.qt, mean.qtc);
}

void vf_detector(Run& run) {
  push_all(run, run.configured<ecg::VfDetector>(run.rate_hz), [&](const ecg::Wave& wave) {
    run.row(wave.end, wave.lost, wave.fibrillating, wave.height, wave.hz, wave.fill, wave.roughness);
  });
}

void pulse_detector(Run& run) {
  auto& stage = run.configured<ppg::PulseDetector>(ppg::PulseConfig{run.rate_hz});
  const auto report = [&](const ppg::Pulse& pulse) {
    run.row(pulse.peak, pulse.foot, pulse.interval, pulse.amplitude, pulse.quality, pulse.height, pulse.inverted);
  };
  push_all(run, stage, report);
  stage.flush(report);
}

void oximeter(Run& run) {
  auto& stage = run.configured<ppg::Oximeter>(ppg::OximeterConfig{run.rate_hz});
  const auto report = [&](const ppg::Saturation& window) {
    run.row(window.start, window.end, window.percent, window.ratio, window.quality, window.swapped);
  };
  run.in_blocks(
      [&](size_t first, size_t count) { stage.push(run.signals[0] + first, run.signals[1] + first, count, report); });
}

void heart_rate_tracker(Run& run) {
  auto& stage = run.configured<ppg::HeartRateTracker>(ppg::HeartRateConfig{run.rate_hz, 1, kAxes});
  const auto report = [&](const ppg::HeartRate& rate) { run.row(rate.end_seconds, rate.bpm, rate.quality); };
  run.in_blocks([&](size_t first, size_t count) {
    stage.push(run.signals[0] + first, run.signals[1] + first * kAxes, count, report);
  });
}

void motion_detector(Run& run) {
  const auto report = [&](const ppg::Motion& window) {
    run.row(window.start, window.end, window.level, window.moving);
  };
  push_all(run, run.configured<ppg::MotionDetector>(ppg::MotionConfig{run.rate_hz, kAxes, {}}), report, kAxes);
}

void motion_canceler(Run& run) {
  auto& stage = run.configured<ppg::MotionCanceler>(ppg::MotionConfig{run.rate_hz, kAxes, {}});
  for (size_t i = 0; i < run.count; ++i) run.row(stage.step(run.signals[0][i], run.signals[1] + i * kAxes));
}

void breathing_monitor(Run& run) {
  auto& detector = run.configured<ppg::PulseDetector>(ppg::PulseConfig{run.rate_hz});
  auto& stage = run.configured<ppg::BreathingMonitor>(ppg::BreathingConfig{run.rate_hz});
  const auto on_rate = [&](const ppg::BreathingRate& rate) {
    run.row(rate.start, rate.end, rate.per_min, rate.quality);
  };
  const auto on_pause = [&](const ppg::BreathingPause& pause) { run.row(pause.start, pause.end); };
  const ppg::BreathingMonitor::Sinks sinks{on_rate, on_pause};
  const auto add = [&](const ppg::Pulse& pulse) { stage.push(pulse, sinks); };
  run.in_blocks([&](size_t first, size_t count) {
    detector.push(run.signals[0] + first, count, add);
    stage.advance(static_cast<std::int64_t>(first) + static_cast<std::int64_t>(count), sinks);
  });
  detector.flush(add);
  stage.flush(static_cast<std::int64_t>(run.count), sinks);
}

void second_derivative_meter(Run& run) {
  auto& detector = run.configured<ppg::PulseDetector>(ppg::PulseConfig{run.rate_hz});
  auto& stage = run.configured<ppg::SecondDerivativeMeter>(ppg::SecondDerivativeConfig{run.rate_hz});
  const auto report = [&](const ppg::SecondDerivative& waves) {
    run.row(waves.start, waves.end, waves.a, waves.b, waves.c, waves.d, waves.e, waves.quality);
  };
  run_behind(run, detector, stage, report);
}

void oscillometer(Run& run) {
  auto& stage = run.configured<bp::Oscillometer>(run.rate_hz);
  const auto report = [&](const bp::CuffReading& reading) {
    const bp::CuffEstimate& found = reading.estimate;
    run.row(reading.start, reading.end, found.failure, found.systolic, found.mean, found.diastolic, found.pulse,
            found.quality, found.irregular, found.diastolic_passed);
    for (const bp::CuffBeat& beat : *reading.envelope) {
      run.row(beat.time, beat.pressure, beat.amplitude, beat.climb, beat.interval, beat.fitted, beat.calm, beat.used);
    }
  };
  push_all(run, stage, report);
  stage.flush(report);
}

void transit_meter(Run& run) {
  auto& stage = run.configured<bp::TransitMeter>(bp::TransitMeter::Config{run.rate_hz, 1, true});
  const auto report = [&](const bp::Transit& times) {
    run.row(times.end_seconds, times.pat, times.pep, times.ptt, times.sa, times.quality, times.channel);
  };
  run.in_blocks([&](size_t first, size_t count) {
    stage.push(run.signals[0] + first, run.signals[1] + first, run.signals[2] + first, count, report);
  });
  stage.flush(report);
}

void activity_meter(Run& run) {
  const auto report = [&](const motion::Activity& window) {
    run.row(window.start, window.end, window.level, window.cadence, window.aerobic);
  };
  push_all(run, run.configured<motion::ActivityMeter>(motion::ActivityConfig{run.rate_hz}), report, kAxes);
}

void posture_detector(Run& run) {
  const motion::PostureConfig config{run.rate_hz, kAxes, {0.1F, 0.2F, 1.0F}};
  const auto report = [&](const motion::Posture& window) {
    run.row(window.start, window.end, window.vertical, window.upright, window.lying);
  };
  push_all(run, run.configured<motion::PostureDetector>(config), report, kAxes);
}

void rest_detector(Run& run) {
  const auto report = [&](const motion::Rest& window) {
    run.row(window.start, window.end, window.excess, window.still, window.rested);
  };
  push_all(run, run.configured<motion::RestDetector>(motion::RestConfig{run.rate_hz}), report, kAxes);
}

void fall_detector(Run& run) {
  auto& stage = run.configured<motion::FallDetector>(motion::FallConfig{run.rate_hz, motion::Site::kTrunk});
  const auto report = [&](const motion::Fall& fall) { run.row(fall.time, fall.peak, fall.quality); };
  push_all(run, stage, report, kAxes);
  stage.flush(report);
}

}  // namespace wbs::runner
