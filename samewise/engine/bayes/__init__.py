"""The strategy `bayes`: learn the noise, weigh each answer by it, and ask where most is in doubt.

docs/how-it-works/model.md states the model, and each package here is one of its terms.
"""

from samewise.engine.bayes.method import Bayes

__all__ = ["Bayes"]
