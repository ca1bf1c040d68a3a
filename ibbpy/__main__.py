import sys

from ibbpy.cli.main import main

sys.exit(main())
