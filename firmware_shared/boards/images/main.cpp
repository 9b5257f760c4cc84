// A device's image. Its storage and its sensors' frames come from the input.
#include <array>

#include "../simulated_storage.hpp"
#include "bench.hpp"

namespace wbs::images {
namespace {

WBS_BULK std::array<std::uint8_t, 8U << 20U> flash_chip;

Setup read_setup() {
  Setup setup{};
  if (!machine::read(&setup, sizeof setup) || setup.rate_hz == 0 ||
      std::uint64_t{setup.page_size} * setup.page_count > flash_chip.size() ||
      !machine::read(flash_chip.data(), std::size_t{setup.page_size} * setup.page_count)) {
    machine::fail("the input does not start with a setup");
  }
  return setup;
}

}  // namespace
}  // namespace wbs::images

void wbs::machine::program() {
  const images::Setup setup = images::read_setup();
  boards::SimulatedStorage storage(images::flash_chip.data(), setup.page_size, setup.page_count);
  boards::SimulatedBoard board(storage, setup.gain);
  images::Bench bench{setup, board};
  if (setup.speed > 0) serve_uart(bench);
  replay(bench);
}
