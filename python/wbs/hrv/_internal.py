"""What other packages may use of `wbs.hrv`, beyond its public names."""

from wbs.hrv._ectopy import ectopic_episodes

__all__ = ["ectopic_episodes"]
