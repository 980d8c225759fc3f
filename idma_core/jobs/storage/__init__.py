"""What a server keeps on disk: job records, the queue and large matrices."""
