from mclp_teach.datasets.stand_ins import *
