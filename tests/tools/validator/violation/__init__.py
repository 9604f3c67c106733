"""Replays a violation witness.

The program gets a probe at each waypoint, and runs on the inputs that the witness states, while
`monitor.c` matches the run against the segments.
"""

from .replay import validate

__all__ = ["validate"]
