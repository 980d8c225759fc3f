"""What runs the jobs: the dispatcher, its scheduler, and local or Dask workers."""
