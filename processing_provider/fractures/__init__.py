"""What `bingham` reads and writes."""
