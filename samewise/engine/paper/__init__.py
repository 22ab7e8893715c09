"""The paper's method: running means, bad triangles and its strategies."""
