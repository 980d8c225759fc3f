"""The web layer: one module or package for each page, on a shared shell."""
