"""Chores that the whole package shares: checking arguments, wording, units and saving."""


class CourseError(Exception):
    """A command cannot start or go on. The message says why, and what to do."""
