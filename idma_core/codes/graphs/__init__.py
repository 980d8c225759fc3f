"""Building Tanner graphs: drawing, lifting and conditioning them, and finding their girth."""
