"""The first stage: find whose notebook is whose, and rebuild each on the assignment's cells."""
