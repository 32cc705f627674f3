from mclp_teach.solver.mclp import *
