"""A device's alarm or alert in words."""

from wbs.alarms._internal import REASONS, reason_text
from wbs.link._messages import ALARM_REASONS, Alarm, Alert


def described(message: Alarm | Alert) -> tuple[str, str]:
    """Its priority and its reason."""
    if isinstance(message, Alert):
        about = ", ".join((*message.parameters, *message.patterns))
        detail = f"{message.cause}: {about}" if about else message.cause
        return "high" if message.urgent else "medium", detail.replace("_", " ")
    number = ALARM_REASONS.index(message.reason)
    return message.priority.value, reason_text(number, message.value) if number < len(REASONS) else ""
