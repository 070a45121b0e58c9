"""Where each phone and state lies: monophones, the HSMM, mismatches and long recordings."""
