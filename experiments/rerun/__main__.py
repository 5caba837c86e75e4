import sys

from experiments.rerun.running import main

sys.exit(main())
