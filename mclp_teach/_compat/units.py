from mclp_teach.support.units import *
