"""`python -m rbnlib` is the `rbnlib` command."""

from ._book.cli import main

raise SystemExit(main())
