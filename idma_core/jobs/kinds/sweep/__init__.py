"""A sweep as a job. `job` orders the points, and a `Probe` finds one curve's answer at one."""

from .job import SweepJob

__all__ = ["SweepJob"]
