"""What the declustering algorithms share: their events, families, links and choice of alpha0."""
