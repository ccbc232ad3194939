"""The check-up, the guided analysis and the capstone."""
