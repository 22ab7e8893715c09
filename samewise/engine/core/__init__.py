"""What both methods share: pairs, evidence, constraints and the loop."""
