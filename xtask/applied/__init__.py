"""Applied problems: seeded networks, and a CP-SAT model of each formula that is run on them."""
