"""What the algorithms for focal mechanisms and stress share."""
