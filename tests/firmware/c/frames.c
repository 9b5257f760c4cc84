// Prints some frames in hexadecimal, a line each, and then the sizes that mistakes give.
#include <stdio.h>

#include "wbs/wbs.h"

static uint8_t bytes[WBS_LARGEST_FRAME];

static void print(size_t size) {
  for (size_t i = 0; i < size; ++i) printf("%02x", bytes[i]);
  printf("\n");
}

int main(void) {
  const wbs_frame_header header = {
      .stored = true, .source = 7, .boot = 3, .sequence = 258, .time_ms = 60000, .clock_ms = 1800000000000};
  wbs_vitals_message vitals = wbs_empty_vitals();
  vitals.heart_rate = 72;
  vitals.heart_rate_quality = 0.75F;
  vitals.taken = 1U << (unsigned)WBS_SENSOR_ECG;
  print(wbs_encode_vitals(&header, &vitals, bytes, sizeof bytes));
  wbs_alarm_message alarm = {WBS_ALARM_FALL, WBS_PRIORITY_HIGH, WBS_REASON_STILL_AFTER_FALL, true, 4.5F};
  print(wbs_encode_alarm(&header, &alarm, bytes, sizeof bytes));
  wbs_stream_message stream = {1, 250, 2, {{WBS_SIGNAL_ECG, 0.5F, -3}, {WBS_SIGNAL_IR, 1, 0}}};
  print(wbs_encode_stream(&header, &stream, bytes, sizeof bytes));
  const wbs_samples_message samples = {1, 2, 1000, 6, {1, 0, 0, 255, 255, 255}};
  print(wbs_encode_samples(&header, &samples, bytes, sizeof bytes));

  alarm.kind = 256;
  stream.channel_count = 9;
  const wbs_frame_header late = {.time_ms = INT64_MAX};
  printf("%zu %zu %zu %zu %zu\n", wbs_encode_alarm(&header, &alarm, bytes, sizeof bytes),
         wbs_encode_stream(&header, &stream, bytes, sizeof bytes), wbs_encode_vitals(&header, &vitals, bytes, 40),
         wbs_encode_vitals(&late, &vitals, bytes, sizeof bytes), wbs_encode_vitals(&header, NULL, bytes, sizeof bytes));
  return 0;
}
