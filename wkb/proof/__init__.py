"""`certify`: proofs in ball arithmetic."""
