"""Building Tanner graphs: drawing, lifting and conditioning them, and laying them out in memory."""
