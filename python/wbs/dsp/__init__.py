"""Causal filters and adaptive noise canceling. They give one float32 sample for each sample, so nothing is flushed."""

from wbs.dsp._filter import Filter, apply_filter
from wbs.dsp._nlms import Nlms, nlms

__all__ = ["Filter", "Nlms", "apply_filter", "nlms"]
