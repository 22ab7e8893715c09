"""The strategy `bayes`: learn the noise, weigh each answer by it, and ask where most is in doubt.

docs/bayes.md explains the method and how its constants were chosen.
"""

from samewise.engine.bayes.method import Bayes

__all__ = ["Bayes"]
