from mclp_teach.commands import *
