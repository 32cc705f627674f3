from mclp_teach.grading.preprocessors import *
