from mclp_teach.commands import main

if __name__ == "__main__":
    main()
