from mclp_teach.solver.curves import *
