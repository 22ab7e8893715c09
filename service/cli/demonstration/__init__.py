"""The demo: real handwritten digits, the real service, and a simulated crowd."""
