"""The text formats of parity-check matrices and protographs."""
