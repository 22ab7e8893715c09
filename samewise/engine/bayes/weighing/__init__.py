"""From answers to weights: who errs how often, and what a repeat is worth."""
