"""The third stage: the instructor's table and report, and each student's feedback."""
