"""The paper's method (`hybrid`), and Langer's."""
