#!/usr/bin/env python3
"""The `margindesk` command, run from a checkout."""

import sys

from config.cli import main

if __name__ == "__main__":
    sys.exit(main())
