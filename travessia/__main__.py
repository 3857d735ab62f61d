from travessia.cli import main

main()
