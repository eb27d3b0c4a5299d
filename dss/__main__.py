from dss.cli import main

main()
