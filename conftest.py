"""The process that directs pytest's workers must be able to import the package's warnings.

This is at the root because pytest 7.2 looks nowhere else when it is given no path.
"""

import binding  # noqa: F401
