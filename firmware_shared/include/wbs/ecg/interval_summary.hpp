// Mean RR, QRS width, QT and QTc over the valid beats of a short ECG, such as the wrist monitor's 30 s.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "wbs/dsp/moments.hpp"
#include "wbs/dsp/stage.hpp"
#include "wbs/ecg/delineator.hpp"
#include "wbs/ecg/generated/ecg.hpp"

namespace wbs::ecg {

// A beat is valid if it and the one before it are trusted and of the usual shape, with no gap between them.
// A reading needs five valid beats and a quarter of all. QRS is withheld if its SD exceeds 25 ms. Motion misplaces T
// ends by far, so QT is the mean within the 80 ms that hold most beats: at least five, over half of the valid ones, and
// two thirds of those with a T end. The state takes under 768 bytes.
class IntervalSummary : public Stage<IntervalsConfig, Intervals> {
 public:
  Status configure(const IntervalsConfig& /*config*/) {
    *this = {};
    return Status::kOk;
  }

  // The one event comes at the flush.
  void push(const Waves& waves, Sink<Intervals> /*sink*/) { add(waves); }
  void flush(Sink<Intervals> sink) const { sink(result()); }

  void add(const Waves& waves);
  [[nodiscard]] Intervals result() const;

 private:
  struct QtBin {
    std::int32_t count = 0;
    float qt_sum = 0.0F;
    float rr_sum = 0.0F;
  };

  static constexpr float kBinWidth = 0.016F;
  static constexpr std::size_t kBins = 56;

  [[nodiscard]] QtBin fullest_span() const;

  std::int32_t seen_ = 0;
  bool after_normal_ = false;
  dsp::Moments rr_;
  dsp::Moments qrs_;
  std::int32_t with_qt_ = 0;
  std::array<QtBin, kBins> bins_{};
};

static_assert(sizeof(IntervalSummary) < 768);

}  // namespace wbs::ecg
