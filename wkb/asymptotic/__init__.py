"""The paper's method (`hybrid`), Langer's, and the phase integral."""
