"""Breathing rate and pauses, from a PPG without gaps whose pulses point up, and its table of pulses."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import detrend

from tests.reference.common import TRUSTED, columns, nearest, vertex
from tests.reference.pulses import smoothed

WINDOW, HOP, SWING, TWO_MINUTES = 120, 8, 20, 240  # points, of which a second has about two
BINS, ABOVE_SLOW_WAVES = 64, 9
DOUBTFUL = 0.4


def _traces(ppg, fs, pulses):
    """Trough, amplitude and interval, NaN where trusted pulses are far apart; and the seconds between points."""
    pulses = pulses[(pulses["quality"] >= TRUSTED) & np.isfinite(pulses["interval"])]
    troughs = np.interp(pulses["time"], *smoothed(ppg, fs)[:2]) - pulses["amplitude"]
    step, knots = nearest(fs / 2), np.floor(pulses["time"] * fs)
    grid = step * np.arange(max(len(ppg) // step, knots[-1] // step + 1))
    bridged = np.diff(knots, prepend=-np.inf, append=np.inf)[np.searchsorted(knots, grid)] <= 6 * step
    traces = [np.interp(grid / fs, pulses["time"], v) for v in (troughs, pulses["amplitude"], pulses["interval"])]
    return np.where(bridged, traces, np.nan), step / fs


def _strongest(power, lowest, highest):
    """The bin of the peak of the spectra's product, and how well they agree on it."""
    shares = power * (np.arange(BINS) >= lowest)
    shares /= shares.sum(axis=1, keepdims=True)
    product = np.prod(shares + 0.5 / BINS, axis=0)
    best = lowest + product[lowest : highest + 1].argmax()
    if best == lowest:
        return np.nan, 0

    def agreement(at):
        return np.median(shares[:, at - 2 : at + 3].sum(axis=1))

    share, half = agreement(best), max(best // 2, (best + 1) // 2, key=lambda at: product[at])
    if half >= ABOVE_SLOW_WAVES and product[half - 1 : half + 2].argmax() == 1 and agreement(half) > share / 2:
        share, best = share + agreement(half), half
    return best + vertex(*np.log(product[best - 1 : best + 2]))[0], share


def _rate(window, bin_per_min):
    if np.isfinite(window[0]).mean() < 0.75:
        return np.nan, 0
    highest = int(min(30 / np.nanmean(window[2]) / bin_per_min, BINS - 2))
    steps = np.nan_to_num(np.diff(window, prepend=np.nan))
    limit = 3 * np.abs(steps).mean(axis=1, keepdims=True)
    steps = np.clip(steps, -limit, limit)
    steps = (steps - steps.mean(axis=1, keepdims=True)) * np.sin(np.pi * (np.arange(WINDOW) + 0.5) / WINDOW)
    power = np.abs(np.fft.rfft(steps, 2 * BINS)[:, :BINS]) ** 2 / ((np.arange(BINS) * bin_per_min) ** 2 + 6**2)
    power[:, highest + 1 :] = 0
    (first, agreement), (second, second_agreement) = (_strongest(power, b, highest) for b in (4, ABOVE_SLOW_WAVES))
    first, second = first * bin_per_min, second * bin_per_min
    clear, quality = agreement >= 0.27, min(TRUSTED * agreement / 0.35, 1)
    if clear and first >= 7:
        return first, quality
    if second_agreement >= 0.4 and not (clear and any(abs(second - order * first) < 1.0 for order in (2, 3))):
        return second, DOUBTFUL
    return first if agreement >= 0.7 else np.nan, min(quality, DOUBTFUL)


def _rates(traces, step):
    firsts = range(0, traces.shape[1] - WINDOW + 1, HOP)
    rows = [(i * step, (i + WINDOW) * step, *_rate(traces[:, i : i + WINDOW], 30 / step / BINS)) for i in firsts]
    return columns("start end per_min quality", rows)


def _pauses(traces, step, rates):
    trough, amplitude, _ = sliding_window_view(traces, SWING, axis=1)
    residue = np.hstack([detrend(np.nan_to_num(level)) for level in (trough, trough + amplitude)])
    breathing = set(np.round(rates["end"][rates["quality"] >= TRUSTED] / step))
    found, learned, pause, watched_until = [], [], None, 0
    for end, swing in enumerate(residue.std(axis=1) / amplitude.mean(axis=1), SWING):
        if end in breathing:
            watched_until = end + TWO_MINUTES - 1
            if pause and pause[1] - pause[0] >= WINDOW:  # the breathing has only become shallower
                pause, learned = None, []
        usual = np.median(learned[-24:]) if len(learned) >= 8 else 0
        if pause:
            quiet = swing < 0.4 * usual
            pause[1] = end if quiet else pause[1]
            too_long = pause[1] - pause[0] >= TWO_MINUTES
            if too_long or not quiet:
                found, pause, learned = [*found, pause], None, [] if too_long else learned
        elif end < watched_until and end - SWING >= (found[-1][1] if found else 0) and swing < 0.3 * usual:
            pause = [end - SWING, end]
        elif end % 10 == 0 and np.isfinite(swing):
            learned.append(swing)
    return columns("start end", step * np.array(found + [pause] * bool(pause)))


def breathing(ppg, fs, pulses):
    """The rates and the pauses."""
    traces, step = _traces(ppg, fs, pulses)
    rates = _rates(traces, step)
    return rates, _pauses(traces, step, rates)
