from mclp_teach.grading.collect.exchange import *
