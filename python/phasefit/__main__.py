import sys

from phasefit._cli import main

sys.exit(main())
