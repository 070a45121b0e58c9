"""Speech for other programs, and the pages that speak and record. Only `serve` and `record` import it."""
