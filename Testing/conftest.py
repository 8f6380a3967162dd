"""The process that directs pytest's workers must be able to import the package's warnings."""

import binding  # noqa: F401
