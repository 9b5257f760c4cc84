// Prints the heart rate and the alarms of one ECG lead. The made-up wearer's heart stops after 12 s.
#include <stdio.h>

#include "wbs/wbs.h"

enum { RATE_HZ = 250, BLOCK = 25, BEAT_SAMPLES = 200, ARREST = 12 * RATE_HZ, END = 20 * RATE_HZ };

static wbs_alarm_state monitor;
static wbs_alarm_lead_state lead;

// Stands in for your converter: a spike of 1 mV at 75 bpm, on a little noise.
static float read_ecg(int32_t sample) {
  static uint32_t noise = 1;
  noise = noise * 1664525U + 1013904223U;
  const int32_t offset = sample % BEAT_SAMPLES - BEAT_SAMPLES / 2;
  const int32_t distance = offset < 0 ? -offset : offset;
  const float spike = sample < ARREST && distance < 8 ? 1.0F - (float)distance / 8.0F : 0.0F;
  return spike + (float)(noise >> 24U) * 0.0001F;
}

static void on_beat(void* context, size_t lead_number, const wbs_beat_event* beat) {
  (void)context;
  (void)lead_number;
  // The interval is NaN for the first beat and after a gap, and NaN fails every comparison.
  if (beat->quality >= 0.5F && beat->interval > 0.0F) {
    printf("%5ld ms  %d bpm\n", (long)(beat->time.sample * 1000 / RATE_HZ), (int)(60.0F / beat->interval + 0.5F));
  }
}

static void on_alarm(void* context, const wbs_alarm_event* alarm) {
  (void)context;
  const char* name = alarm->kind == WBS_ALARM_ASYSTOLE ? "asystole" : "another alarm";
  printf("%5ld ms  %s %s\n", (long)alarm->time_ms, name, alarm->raised ? "raised" : "cleared");
}

int main(void) {
  const wbs_alarm_config config = {.rate_hz = RATE_HZ, .leads = &lead, .lead_count = 1, .on_beat = on_beat};
  if (wbs_alarm_init(&monitor, &config, on_alarm, NULL) != WBS_OK) return 1;

  float block[BLOCK];
  const wbs_alarm_signals signals = {.ecg = {block}};
  for (int32_t first = 0; first < END; first += BLOCK) {
    for (int32_t i = 0; i < BLOCK; ++i) block[i] = read_ecg(first + i);
    if (wbs_alarm_push(&monitor, &signals, BLOCK) != WBS_OK) return 1;
  }
  return wbs_alarm_flush(&monitor);
}
