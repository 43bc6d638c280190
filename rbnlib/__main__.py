"""`python -m rbnlib` is the `rbnlib` command."""

from ._cli import main

raise SystemExit(main())
