from motifwalk.cli.main import main

raise SystemExit(main())
