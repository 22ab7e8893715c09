"""The likelihood of the answers: who errs how often, and what a repeat is worth."""
