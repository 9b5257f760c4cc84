// Sizes in bytes of the outbox's layout, which outbox_pages.cpp describes.
#pragma once

#include <cstdint>

namespace wbs::link {

inline constexpr std::uint32_t kPageHead = 14;
inline constexpr std::uint32_t kRecordHead = 3;
inline constexpr std::uint32_t kMarkOffset = 2;

}  // namespace wbs::link
