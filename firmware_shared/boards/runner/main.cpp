// Runs stages of the core on the jobs in the input, and writes what each gives and costs.
#include <string_view>

#include "run.hpp"

namespace wbs::runner {
namespace {

struct Entry {
  std::string_view name;
  Driver* drive;
};

constexpr Entry kTable[] = {
    {"beat_detector", beat_detector},
    {"amon_detector", amon_detector},
    {"delineator", delineator},
    {"vf_detector", vf_detector},
    {"pulse_detector", pulse_detector},
    {"oximeter", oximeter},
    {"heart_rate_tracker", heart_rate_tracker},
    {"motion_detector", motion_detector},
    {"motion_canceler", motion_canceler},
    {"breathing_monitor", breathing_monitor},
    {"second_derivative_meter", second_derivative_meter},
    {"oscillometer", oscillometer},
    {"transit_meter", transit_meter},
    {"activity_meter", activity_meter},
    {"posture_detector", posture_detector},
    {"rest_detector", rest_detector},
    {"fall_detector", fall_detector},
    {"fibrillation_detector", fibrillation_detector},
    {"variability_meter", variability_meter},
    {"desaturation_detector", desaturation_detector},
    {"cuffless_estimator", cuffless_estimator},
    {"wear_monitor", wear_monitor},
    {"alarm_monitor", alarm_monitor},
    {"escalation", escalation},
    {"duty_schedule", duty_schedule},
    {"cuff_schedule", cuff_schedule},
    {"filter", filter},
    {"nlms", nlms},
    {"real_fft", real_fft},
    {"elementary_functions", elementary_functions},
};

// Followed by the signals, one after the other.
struct Job {
  std::array<char, 32> name;
  float rate_hz;
  std::uint32_t count;
  std::array<std::uint32_t, 5> channels;  // of each signal
};

// Followed by the words.
struct Outcome {
  std::uint32_t state;
  std::uint32_t stack;
  std::uint32_t instructions;
  std::uint32_t words;
};

WBS_BULK std::array<float, 1U << 20U> samples;
WBS_BULK std::array<std::uint64_t, 1U << 20U> words;
alignas(std::max_align_t) WBS_BULK std::array<std::byte, 1U << 20U> state;

Driver* driver_of(const Job& job) {
  const std::string_view name(job.name.data(), job.name.size());
  for (const Entry& entry : kTable) {
    if (entry.name == name.substr(0, name.find('\0'))) return entry.drive;
  }
  machine::fail("there is no such stage");
}

void perform(const Job& job) {
  Run run{job.rate_hz, job.count, {}, state.data(), state.size(), 0, words.data(), words.data() + words.size()};
  std::uint64_t used = 0;
  for (std::size_t i = 0; i < job.channels.size(); ++i) {
    run.signals[i] = samples.data() + used;
    used += std::uint64_t{job.count} * job.channels[i];
    if (used > samples.size()) machine::fail("the signals are too long");
  }
  if (!machine::read(samples.data(), static_cast<std::size_t>(used) * sizeof(float))) {
    machine::fail("the input ends early");
  }
  Driver* drive = driver_of(job);
  // What a constructor or configure() forgets to set then differs from a fresh page of the host's.
  if (kMaxRateHz <= 500) std::fill_n(state.begin(), 1U << 16U, std::byte{0xA5});

  machine::mark_stack();
  const std::uint32_t before = machine::instructions();
  drive(run);
  const std::uint32_t spent = machine::instructions() - before;
  const Outcome outcome{static_cast<std::uint32_t>(run.state_used), machine::stack_used(), spent,
                        static_cast<std::uint32_t>(run.next_word - words.data())};
  machine::write(&outcome, sizeof outcome);
  machine::write(words.data(), outcome.words * sizeof words[0]);
}

}  // namespace
}  // namespace wbs::runner

void wbs::machine::program() {
  for (runner::Job job{}; read(&job, sizeof job);) runner::perform(job);
}
