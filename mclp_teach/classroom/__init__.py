"""What a student's notebook calls: `scheme` and `check` for answers, `personal` for towns."""
