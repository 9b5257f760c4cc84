#include <algorithm>

#include "wbs/ppg/oximeter.hpp"

namespace wbs::ppg {

bool is_spo2_curve(const std::array<float, 4>& curve) {
  const float rise = 0.5F * curve[1] + 0.75F * curve[2] + 0.875F * curve[3];  // from R = 0.5 to R = 1
  return std::all_of(curve.begin(), curve.end(), math::is_sample) && rise < 0.0F;
}

}  // namespace wbs::ppg
