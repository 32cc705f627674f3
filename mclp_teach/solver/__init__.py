"""The machinery of `solve`, `set_cover` and the curves. After lesson 14, start at strategy.py.

Everything here minimises the people left uncovered, as Problem II does, with at most p sites.
So it works with lower bounds, where the lessons have upper bounds on the people covered.
Nothing here is a public interface but the functions that `mclp_teach` itself exports.
"""
