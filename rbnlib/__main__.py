"""`python -m rbnlib` is the `rbnlib` command."""

from ._command import main

raise SystemExit(main())
