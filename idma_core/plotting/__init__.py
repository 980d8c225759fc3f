"""Figures as plain dicts in Plotly's schema, which the pages show and the exports redraw."""
