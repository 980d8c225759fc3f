"""Design for a frame length: candidates of several families, judged by simulation."""
