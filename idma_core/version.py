"""The release number, recorded with every stored result."""

VERSION = "0.3.0"
