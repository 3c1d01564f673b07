"""Which readings stand, what they are worth, and the faults they show."""
