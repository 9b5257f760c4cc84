// Runs stages of the core on the jobs in the input, and writes what each gives and costs.
#include <new>
#include <string_view>

#include "../generated/stages.hpp"
#include "../machine.hpp"
#include "tools.hpp"

namespace wbs::stages {

// Followed by the signals, one after the other, and then by the packed config and input records.
struct Job {
  std::array<char, 32> name;
  std::uint32_t count;  // frames in each signal
  std::uint32_t block;  // frames in each push
  std::uint32_t packed_size;
  std::array<std::uint32_t, kMostSignals> channels;
};

// Followed by the packed events, and then by their details and the answer to the stage's query.
struct Outcome {
  std::uint32_t state, stack, instructions;
  std::array<std::uint32_t, 2> sizes;
};

WBS_BULK std::array<float, 1U << 20U> input;
WBS_BULK std::array<std::array<char, 1U << 21U>, 2> output;
alignas(std::max_align_t) WBS_BULK std::array<std::byte, 1U << 20U> state;  // off the stack, to be measured apart

auto writer(Outcome& outcome, std::size_t part) {
  return [&size = outcome.sizes[part], &bytes = output[part]](auto number) {
    // IEEE 754 leaves the sign and payload of a NaN to the processor.
    if constexpr (std::is_same_v<decltype(number), float>) number = math::is_nan(number) ? math::kNan : number;
    if (size + sizeof number > bytes.size()) machine::fail("the output is too long");
    std::memcpy(&bytes[size], &number, sizeof number);
    size += sizeof number;
  };
}

// A function of its own for each stage, so that it can be linked alone to find its size.
template <class Entry>
[[gnu::noinline]] void drive(const Job& job, std::array<Frames, kMostSignals> signals, const char* packed,
                             Outcome& outcome) {
  using Class = typename Entry::Class;
  static_assert(sizeof(Class) <= sizeof state);
  Class& stage = *new (state.data()) Class;
  outcome.state = sizeof stage;
  const char* end = packed + job.packed_size;
  if (stage.configure(unpack<typename Class::Config>(packed)) != Status::kOk)
    machine::fail("the stage refused its settings");
  const auto sink = [&](const typename Entry::Event& event) {
    if constexpr (std::is_same_v<typename Entry::Event, Block>) {
      std::for_each(event.samples, event.samples + event.count, writer(outcome, 0));
    } else {
      pack(event, writer(outcome, 0));
      for (const auto& detail : Entry::details(stage)) pack(detail, writer(outcome, 1));
    }
  };
  Entry::take(stage, packed, end, sink);
  for (std::uint32_t first = 0; first < job.count; first += job.block) {
    Entry::push(stage, signals.data(), std::min(job.block, job.count - first), sink);
    for (Frames& signal : signals) signal.samples += std::min(job.block, job.count - first) * signal.channels;
  }
  stage.flush(sink);
  pack(Entry::ask(stage), writer(outcome, 1));
}

void perform(const Job& job) {
  std::array<Frames, kMostSignals> signals;
  std::uint64_t used = 0;
  for (std::size_t i = 0; i < kMostSignals; ++i) {
    signals[i] = {input.data() + used, job.channels[i]};
    used += std::uint64_t{job.count} * job.channels[i];
    if (used * sizeof(float) + job.packed_size > sizeof input) machine::fail("the input is too long");
  }
  if (!machine::read(input.data(), static_cast<std::size_t>(used) * sizeof(float) + job.packed_size))
    machine::fail("the input ends early");

  decltype(&drive<ElementaryFunctionsEntry>) chosen = nullptr;
  const auto offer = [&](auto entry) {
    if (std::string_view(job.name.data()) == entry.kName) chosen = drive<decltype(entry)>;
  };
  for_each(offer);
  offer(ElementaryFunctionsEntry{});
  if (chosen == nullptr) machine::fail("there is no such stage");

  // What a constructor or configure() forgets to set then differs from a fresh page of the host's.
  if (kMaxRateHz <= 500) std::fill_n(state.begin(), 1U << 16U, std::byte{0xA5});
  Outcome outcome{};
  machine::mark_stack();
  const std::uint32_t before = machine::instructions();
  chosen(job, signals, reinterpret_cast<const char*>(input.data() + used), outcome);
  outcome.instructions = machine::instructions() - before;
  outcome.stack = machine::stack_used();
  machine::write(&outcome, sizeof outcome);
  for (std::size_t part = 0; part < output.size(); ++part) machine::write(output[part].data(), outcome.sizes[part]);
}

}  // namespace wbs::stages

void wbs::machine::program() {
  for (stages::Job job{}; read(&job, sizeof job);) stages::perform(job);
}
