// A board's button.
#pragma once

#include <utility>

#include "wbs/device/board.hpp"

namespace wbs::device {

// Look at it about ten times a second, which is too seldom to see a contact bounce.
class Button {
 public:
  // True once for each press.
  bool pressed(Board& board) {
    const bool was_down = std::exchange(down_, board.read(Input::kButton) == 1);
    return down_ && !was_down;
  }

 private:
  bool down_ = false;
};

}  // namespace wbs::device
