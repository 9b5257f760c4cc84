"""`python -m wbs`."""

from wbs.cli import main

raise SystemExit(main())
