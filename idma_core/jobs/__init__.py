"""The job queue: records on disk, one dispatcher, and short tasks on shared workers."""
