"""What other packages may use of `wbs.motion`, beyond its public names."""

from wbs.motion._activity import as_direction
from wbs.motion._falls import as_site
from wbs.motion._wear import Vitals

__all__ = ["Vitals", "as_direction", "as_site"]
