import sys

from paluku.cli import main

sys.exit(main())
