"""One file for each method of the lessons. The public names are gathered in `mclp_teach` itself."""
