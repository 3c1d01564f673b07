"""From the ledger to flags, estimates and totals, a window of days at a time."""
