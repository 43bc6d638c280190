"""Import nbformat, and so jupytext or papermill, without a needless wait."""

import sys


def import_nbformat() -> None:
    """Hide an optional package of jsonschema, which takes seconds to build a parser for IRIs."""
    if "rfc3987_syntax" not in sys.modules:
        sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
        import nbformat  # noqa: F401

        del sys.modules["rfc3987_syntax"]
