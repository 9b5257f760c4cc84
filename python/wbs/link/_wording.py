"""A device's alarm or alert in words."""

from wbs._core.generated.link import Alarm, Alert
from wbs.alarms._internal import REASONS, reason_text


def described(message: Alarm | Alert) -> tuple[str, str]:
    """Its priority and its reason."""
    if isinstance(message, Alert):
        about = ", ".join((*message.parameters, *message.patterns))
        detail = f"{message.cause}: {about}" if about else message.cause
        return "high" if message.urgent else "medium", detail.replace("_", " ")
    return message.priority.value, reason_text(message.reason, message.value) if message.reason in REASONS else ""
