#!/usr/bin/env python
"""The `travessia` command, run from a checkout."""

from travessia.cli import main

if __name__ == "__main__":
    main()
