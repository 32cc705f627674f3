"""The second stage: execute each notebook, in a sandbox and within limits."""
