from mclp_teach.files.table import *
