"""Finds the packages. All else is in pyproject.toml.

The repository's root installs as `idma_web`, so that no top-level `app` or `pages` module is
created. pyproject.toml cannot search one folder under two names, so the search is done here.
"""

from setuptools import find_packages, setup

core = find_packages(include=["idma_core", "idma_core.*"])
pages = find_packages(include=["pages", "pages.*"])

setup(
    package_dir={"idma_web": ".", "idma_core": "idma_core"},
    packages=[
        *core,
        "idma_web",
        "idma_web.assets",
        "idma_web.docs",
        *(f"idma_web.{name}" for name in pages),
    ],
)
