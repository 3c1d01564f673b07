"""From files on disk to the ledger."""
