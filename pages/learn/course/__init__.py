"""The lessons as static files, which work from a disk or any web space, with no server."""

from .files import course_files, course_zip

__all__ = ["course_files", "course_zip"]
