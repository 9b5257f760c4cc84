"""Changing a device's settings. A door of its own, since it loads TOML Kit."""

from wbs.link._capture._writer import CaptureWriter
from wbs.link._settings_file import SettingsFile, as_toml
from wbs.link._visit import Visit

__all__ = ["CaptureWriter", "SettingsFile", "Visit", "as_toml"]
