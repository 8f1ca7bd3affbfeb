from sumo_v2x.cli import main

main()
