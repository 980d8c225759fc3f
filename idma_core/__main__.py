"""`python -m idma_core` is the `idma` command."""

from .cli import main

if __name__ == "__main__":
    main()
