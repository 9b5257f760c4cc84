// A node on the bench board, for bench.py.
#include "bench_board.hpp"
#include "wbs/device/node.hpp"

using namespace wbs;

struct Bench {
  Bench(std::uint32_t page_size, std::uint32_t pages) : board(page_size, pages) {}

  test::BenchBoard board;
  device::Node node;
  device::SampleStream stream;
  std::int64_t measurements = 0;
};

extern "C" {

Bench* bench_new(std::uint32_t page_size, std::uint32_t pages) { return new Bench(page_size, pages); }
void bench_delete(Bench* bench) { delete bench; }

// The stream is like the patch's.
std::int64_t bench_boot(Bench* bench) {
  test::BenchBoard& board = bench->board;
  board.flash.dead = false;
  board.now = 0;
  board.inbox.clear();
  const link::Channel light{link::Signal::kPpg, 1.0F, 0x800000};
  const link::Stream patch{
      0, 250.0F, 5, {{{link::Signal::kEcg, 1e-4F}, {link::Signal::kScg, 1e-6F}, light, light, light}}};
  const device::NodeConfig config{link::DeviceKind::kWrist, 7, care::bits_for(care::Sensor::kCuff), true};
  const bool started = bench->stream.configure(patch) == Status::kOk && bench->node.start(board, config) == Status::kOk;
  return started ? std::int64_t{bench->node.boot()} : -1;
}

// Polls each 4 ms, and on until all that was given is read. With `counts`, each poll streams five of them.
void bench_run(Bench* bench, std::int64_t polls, std::int64_t bytes_a_poll, const std::int32_t* counts) {
  test::BenchBoard& board = bench->board;
  for (std::int64_t i = 0; (i < polls || !board.inbox.empty()) && !board.flash.dead; ++i) {
    board.now += 4;
    board.allowance = static_cast<std::size_t>(bytes_a_poll);
    if (bench->node.poll().measure != 0 && !board.flash.dead) ++bench->measurements;
    if (counts != nullptr && i < polls) bench->node.stream(bench->stream, board.now / 4, counts + 5 * i);
  }
  bench->node.flush(bench->stream);
}

void bench_skip(Bench* bench, std::int64_t milliseconds) { bench->board.now += milliseconds; }

void bench_result(Bench* bench, std::int64_t number, std::int64_t delivery) {
  const auto value = static_cast<float>(number);
  const auto how = static_cast<device::Delivery>(delivery);
  if (how == device::Delivery::kAlarm) {
    bench->node.send(link::Alarm{care::AlarmKind::kFall, care::AlarmPriority::kHigh, care::AlarmReason::kStillAfterFall,
                                 true, value},
                     bench->node.now(), how);
  } else {
    bench->node.send(link::Vitals{value}, bench->node.now(), how);
  }
}

void bench_strip(Bench* bench, std::int64_t samples) {
  link::EcgStrip piece{0, 250.0F};
  piece.count = static_cast<std::uint8_t>(piece.microvolts.size());
  for (; piece.first < samples; piece.first += piece.count) bench->node.send(piece, 0, device::Delivery::kStore);
}

void bench_give(Bench* bench, const std::uint8_t* bytes, std::size_t count) {
  bench->board.inbox.insert(bench->board.inbox.end(), bytes, bytes + count);
}

std::size_t bench_take(Bench* bench, std::uint8_t* bytes, std::size_t capacity) {
  std::vector<std::uint8_t>& sent = bench->board.sent;
  const std::size_t count = std::min(capacity, sent.size());
  std::copy_n(sent.begin(), count, bytes);
  sent.erase(sent.begin(), sent.begin() + static_cast<std::ptrdiff_t>(count));
  return count;
}

void bench_cut(Bench* bench, std::int64_t change, std::int64_t tear, std::int64_t recovers) {
  bench->board.flash.cut_at = change;
  bench->board.flash.tear = static_cast<test::Tear>(tear);
  bench->board.flash.recovers = recovers != 0;
}

void bench_unreadable(Bench* bench, std::int64_t unreadable) { bench->board.flash.unreadable = unreadable != 0; }
std::int64_t bench_dead(Bench* bench) { return bench->board.flash.dead ? 1 : 0; }
std::int64_t bench_changes(Bench* bench) { return bench->board.flash.changes; }
std::int64_t bench_measurements(Bench* bench) { return bench->measurements; }
std::uint8_t* bench_flash(Bench* bench) { return bench->board.flash.bytes.data(); }
const char* bench_shown(Bench* bench) { return bench->board.shown.c_str(); }
}
