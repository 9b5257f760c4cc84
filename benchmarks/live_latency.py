"""How long a sample takes from the port to the live page's canvas: python -m benchmarks.live_latency.

A virtual patch runs in real time on a pseudo-terminal, and is recorded and shown in headless Chromium. A sample's time
runs from when it was due in the device to the first frame that draws it, so the device's own buffering counts.
"""

import tempfile
import threading
import time
from pathlib import Path

import numpy as np

from evaluation.rigs.browser import chromium
from evaluation.rigs.terminals import simulated_port
from wbs._apps.live import LivePage
from wbs.link._recorder import Recorder

LIMIT_S = 0.5
SECONDS = 20
# At each frame, the Unix time and the device time up to which samples are drawn.
_WATCH = """seconds => new Promise(resolve => {
  const canvas = document.getElementById("waves"), frames = [];
  new MutationObserver(() => frames.push([Date.now() / 1000, Number(canvas.dataset.until)]))
    .observe(canvas, {attributeFilter: ["data-until"]});
  setTimeout(() => resolve(frames), 1000 * seconds);
})"""


def main() -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        simulated_port(Path(folder), "patch") as bench,
        Recorder(bench.port, Path(folder) / "run.wbs") as recorder,
        LivePage(recorder) as live,
    ):
        recorder.observe(live.observe)
        recording = threading.Thread(target=recorder.run)
        recording.start()
        try:
            page = browser.new_page()
            page.goto(live.url)
            page.wait_for_selector("#waves")
            starts = []
            for _ in range(100):  # the simulation only ever lags the clock, so the earliest is the true start
                with bench.paused() as terminal:
                    starts.append(time.time() - terminal.device.time)
                time.sleep(0.013)
            drawn_at, until = np.array(page.evaluate(_WATCH, SECONDS)).T
        finally:
            recorder.stop()
            recording.join()
    samples = np.arange(until[0], until.max(), 1 / 250)[1:-1]
    delays = drawn_at[np.searchsorted(np.maximum.accumulate(until), samples)] - (min(starts) + samples)
    median, most, worst = np.percentile(delays, [50, 99, 100])
    print(f"{len(samples)} samples: median {median:.3f} s, 99 % within {most:.3f} s, worst {worst:.3f} s")
    if worst > LIMIT_S:
        raise SystemExit(f"over the limit of {LIMIT_S} s")


if __name__ == "__main__":
    main()
