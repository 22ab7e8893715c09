"""Several oracles with prices: the dearer ones check and overrule the cheap."""
