from heliobase.cli.main import main

main()
