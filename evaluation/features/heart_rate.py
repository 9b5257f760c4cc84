"""Heart rate in motion, on whole arrays in float64. docs/heart-rate.md describes the method.

Arrays run (window, channel, tick) in time and (window, bin) in frequency.
"""

from pathlib import Path

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.signal import lfilter

from evaluation.datasets import Array

WEIGHTS = Path(__file__).parents[2] / "firmware_shared/src/ppg/heart_rate_weights.hpp"
RATE, WINDOW, HOP, FFT = 16, 128, 32, 512
BINS = np.arange(14, 131)
BIN_BPM = 60 * RATE / FFT
BPM = BINS * BIN_BPM
REACH = 16  # bins that the rate may drift in one hop
JUMP = 1e-8  # the chance of a move to any one bin
TAPER = 1 - np.linspace(-63.5 / 64, 63.5 / 64, WINDOW) ** 4

Weights = dict[str, Array]


def network(x: Array, weights: Weights, name: str = "") -> Array:
    return np.maximum(x @ weights[f"{name}Input"].T + weights[f"{name}Bias"], 0) @ weights[f"{name}Output"]


def slopes(x: Array, fs: float) -> Array:
    """Differences of triangle-weighted means at 16 Hz; 0 where flat or missing."""
    x = np.asarray(x, float).reshape(len(x), -1)
    tick, part = np.divmod(np.arange(len(x)) * RATE / fs, 1)
    tick, count = tick.astype(int), int(len(x) * RATE / fs)

    def spread(v: Array) -> Array:
        sums = np.bincount(np.r_[tick, tick + 1], np.r_[v * (1 - part), v * part])
        return sums[:count]

    with np.errstate(invalid="ignore"):
        means = np.array([spread(np.nan_to_num(c)) / spread(np.isfinite(c)) for c in x.T])
    steps = np.diff(means, prepend=np.nan)
    steps = np.where(np.abs(steps) > 1e-13 * np.abs(means), steps, 0)
    return sliding_window_view(steps, WINDOW, axis=1)[:, ::HOP].swapaxes(0, 1)


def waves(steps: Array, eighths: int, factor: float) -> Array:
    """Clip the slopes at `factor` times a quantile, center them and integrate with a leak."""
    live = steps != 0
    count = live.sum(-1, keepdims=True)
    rank = np.minimum(WINDOW - count + count * eighths // 8, WINDOW - 1)
    limit = factor * np.take_along_axis(np.sort(np.abs(steps)), rank, -1)
    steps = np.clip(steps, -limit, limit)
    steps = live * (steps - steps.sum(-1, keepdims=True) / np.maximum(count, 1))
    return lfilter([1], [1, -0.6], steps)


def ratio(a: Array, b: Array) -> Array:
    return a / np.where(b > 0, b, np.inf)


def unit(x: Array) -> Array:
    return ratio(x, np.sqrt(np.mean(x * x, -1, keepdims=True)))


def products(a: Array, b: Array) -> Array:
    return a @ b.swapaxes(1, 2) / WINDOW


def smooth(x: Array, gain: float, axis: int = 0) -> Array:
    return lfilter([gain], [1, gain - 1], x, axis=axis)


def merged(channels: Array) -> Array:
    """The sum of the channels with their signs aligned, evened out in loudness."""
    total = np.zeros_like(channels[:, 0])
    for channel in channels.swapaxes(0, 1):
        total += np.where(np.sum(total * channel, -1, keepdims=True) < 0, -channel, channel)
    total = unit(total)
    envelope = smooth(smooth(total**2, 0.08, -1)[:, ::-1], 0.08, -1)[:, ::-1]
    return total / np.sqrt(envelope + 0.1)


def spectrum(x: Array, taper: Array = TAPER) -> Array:
    """Amplitude over all channels, relative to the highest peak among the possible rates."""
    power = np.abs(np.fft.rfft(x * taper, FFT)) ** 2
    power = power.sum(1) if power.ndim == 3 else power
    return np.minimum(np.sqrt(ratio(power, power[:, BINS].max(1, keepdims=True))), 2)


def describe(ppg: Array, fs: float, motion: Array | None = None) -> tuple[Array, Array, Array]:
    """Return the features (window, bin, feature), each bin's share of the power, and the share
    of each window that has a signal (0 if under half). The first two omit windows without one.
    """
    steps = slopes(ppg, fs)
    alive = np.mean(steps != 0, -1)
    alive[alive < 0.5] = 0
    used = alive.any(1)
    usable = alive[used, :, None] > 0
    pulse = unit(waves(steps[used], 4, 5)) * usable
    moves = waves(slopes(np.zeros(len(ppg)) if motion is None else motion, fs)[used], 7, 3)
    if moves.shape[1] == 1:
        moves = 0.2 * unit(moves)
    power = np.mean(moves**2, -1).sum(1, keepdims=True)
    moves /= np.sqrt(power + 0.02**2)[..., None]

    padded = np.pad(moves, ((0, 0), (0, 0), (3, 3)))
    lagged = np.concatenate([padded[..., lag : lag + WINDOW] for lag in (0, 2, 3, 5)], 1)
    gram, cross, eye = products(lagged, lagged), products(lagged, pulse), np.eye(lagged.shape[1])
    fit_now = np.linalg.solve(gram + 0.02 * eye, cross)
    fit_lately = np.linalg.solve(smooth(gram, 0.2) + 0.01 * eye, smooth(cross, 0.2))
    short_term = pulse - fit_now.swapaxes(1, 2) @ lagged
    steady = merged(unit(pulse - fit_lately.swapaxes(1, 2) @ lagged) * usable)
    residual = np.mean(short_term**2, -1).sum(1, keepdims=True) / usable.sum(1)
    short_term = unit(short_term)
    root = np.linalg.cholesky(products(short_term, short_term) + 0.05 * np.eye(short_term.shape[1]))

    raw, clean, whitened = spectrum(pulse), spectrum(steady), spectrum(np.linalg.solve(root, short_term))
    motion_spectrum = spectrum(moves) * np.sqrt(power / (power + 0.02**2))
    late = spectrum(steady, np.r_[np.zeros(WINDOW // 2), TAPER[::2]])
    intensity = np.sqrt(power) / (np.sqrt(power) + 0.15)

    def at(values: Array, bins: Array) -> Array:
        return np.pad(values, ((0, 0), (0, FFT)))[:, bins]

    columns = [s[:, BINS] for s in (whitened, spectrum(merged(short_term)), late, smooth(raw, 0.2))]
    for s in (raw, clean, motion_spectrum):
        half = (s[:, BINS // 2] + s[:, (BINS + 1) // 2]) / 2
        columns += [s[:, BINS], at(s, 2 * BINS), half, (s[:, BINS - 3] + s[:, BINS + 3]) / 2]
    columns += [at(clean, 3 * BINS), at(clean, 3 * BINS // 2), at(clean, (BINS + 1) // 3)]
    columns += [BINS / 128, intensity, smooth(intensity, 0.1), residual, clean[:, BINS].mean(1)[:, None]]
    features = np.stack(np.broadcast_arrays(*columns), -1) - 0.4

    near = [at(clean**2, h * BINS + d) for h in (1, 2, 3) for d in range(-4, 5)]
    shares = ratio(sum(near), np.sum(clean[:, BINS[0] - 4 :] ** 2, 1, keepdims=True))
    return features, shares, alive.max(1)


def transitions(drift: Array) -> Array:
    """The matrix whose row i gives the chances of moving from bin i to each bin."""
    moves = BINS - BINS[:, None]
    return np.where(np.abs(moves) <= REACH, drift[np.clip(moves + REACH, 0, 2 * REACH)], 0) + JUMP


def track(features: Array, shares: Array, alive: Array, weights: Weights) -> tuple[Array, Array]:
    """Run the forward filter. Return each window's median rate and its cues to quality."""
    scores = network(features, weights)
    step = transitions(weights["Drift"])
    posterior, recent = np.ones(len(BINS)), np.zeros(6)
    bpm, cues = np.zeros(len(alive)), np.zeros((len(alive), 16))
    for window, row in enumerate(np.cumsum(alive > 0) - 1):
        posterior /= posterior.sum()
        if alive[window]:
            likelihood = np.exp(scores[row] - scores[row].max())
            support = np.sqrt(posterior @ likelihood / likelihood.sum())
            posterior = posterior * likelihood / (posterior @ likelihood)
            edges = np.r_[BPM - BIN_BPM / 2, BPM[-1] + BIN_BPM / 2]
            bpm[window] = np.interp(0.5, np.r_[0, np.cumsum(posterior)], edges)
            mass = posterior @ np.clip(3 - np.abs(BPM - bpm[window]) / BIN_BPM, 0, 1)
            share, motion = (np.interp(bpm[window], BPM, v) for v in (shares[row], features[row, :, 12] + 0.4))
            intensity, residual, flatness = features[row, 0, [20, 22, 23]] + 0.4
            now = np.array([mass, share, support, motion, 0.02 / (residual + 0.02), 1])
            recent = 0.75 * recent + 0.25 * now
            cues[window] = [*now, *recent, intensity, flatness, bpm[window] / 240, intensity * motion]
        posterior = posterior @ step
    return bpm, cues
