"""Trees as text, Python, Mathematica and LaTeX. `symfix.verify` reads all four back."""
