"""What every step of reading shares: the person's choices, questions, faults and the draft problem."""
