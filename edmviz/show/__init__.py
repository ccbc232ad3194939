"""Pictures, explanations, explorers and stories. The machinery is here, and each subject is in `topics`."""
