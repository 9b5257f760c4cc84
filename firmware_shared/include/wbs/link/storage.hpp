// Memory that outlasts a power cut.
#pragma once

#include <cstddef>
#include <cstdint>

namespace wbs::link {

// Behaves as NOR flash: erasing sets every byte of a page to 0xFF, and writing only clears bits. Addresses count from
// 0. Power may fail at any point of a write or an erase, and leave those bytes in any state. False is a hardware fault.
class Storage {
 public:
  [[nodiscard]] virtual std::uint32_t page_size() const = 0;
  [[nodiscard]] virtual std::uint32_t page_count() const = 0;
  virtual bool read(std::uint32_t address, std::uint8_t* bytes, std::size_t count) = 0;
  virtual bool write(std::uint32_t address, const std::uint8_t* bytes, std::size_t count) = 0;
  virtual bool erase(std::uint32_t page) = 0;

 protected:
  ~Storage() = default;
};

}  // namespace wbs::link
