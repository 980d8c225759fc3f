"""Pure functions from core results to Plotly figures, as plain dicts for speed."""
