"""Events or count files in, estimates of each link out."""
