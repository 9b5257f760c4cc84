"""Addresses on a network."""

import ipaddress


def is_loopback(host: str) -> bool:
    """Whether traffic to the host stays on this computer."""
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"
