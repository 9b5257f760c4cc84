// What a device remembers through a power cut, besides its results.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/link/frame.hpp"
#include "wbs/link/settings.hpp"
#include "wbs/link/storage.hpp"

namespace wbs::device {

// Two copies lie in the first pages of the storage, and a change overwrites the older. So after a power cut there is
// either all of the change or none of it. Each change erases one copy.
class Memory {
 public:
  static constexpr std::size_t kCommands = 16;

  static std::uint32_t pages(const link::Storage& storage);

  // Finds the newer copy and counts this boot. False if that could not be stored. `scratch` is overwritten.
  bool start(link::Storage& storage, const link::Settings& defaults, link::Packet& scratch);

  // Whether start() failed since a later release has written the storage. It then wrote nothing.
  [[nodiscard]] bool is_newer() const { return newer_; }

  // Stores the settings and, unless it is 0, the fingerprint of a command. If false, nothing has changed.
  bool save(const link::Settings& settings, std::uint32_t command, link::Packet& scratch);

  // Whether it is among the last kCommands.
  [[nodiscard]] bool has_done(std::uint32_t command) const;

  [[nodiscard]] std::uint32_t boot() const { return head_.boot; }  // from 1
  [[nodiscard]] const link::Settings& settings() const { return settings_; }

 private:
  struct Head {
    std::uint32_t generation = 0;  // its lowest bit chooses the copy
    std::uint32_t boot = 0;
    std::array<std::uint32_t, kCommands> commands{};  // the newest first
  };

  bool load(std::uint32_t copy, const link::Settings& defaults, link::Packet& scratch);
  [[nodiscard]] std::uint32_t first_page(std::uint32_t copy) const { return copy * pages(*storage_) / 2; }

  link::Storage* storage_ = nullptr;
  bool newer_ = false;
  Head head_;
  link::Settings settings_;
};

}  // namespace wbs::device
