import sys

from paluku.speechd.module import main

sys.exit(main())
