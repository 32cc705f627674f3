from mclp_teach.grading.release import *
