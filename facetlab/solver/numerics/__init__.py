"""What floating point can tell apart, and the guards for numbers that it cannot."""
